#include "secondsheet/solvers/harmonic/singularities.hpp"

#include <algorithm>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/rough_log.hpp"

namespace secondsheet::harmonic {
namespace {

using Kind = Singularity::Kind;

constexpr int ends_per_cut = 4;

// Every singularity has a mirror image at -r, on the other side of the path.
void add_with_mirror(std::vector<Singularity>& points, Complex at, Kind kind, int side) {
  points.push_back({at, kind, side, 0});
  points.push_back({-at, kind, -side, 0});
}

void add_ends(std::vector<Singularity>& points, const Cut& cut, Kind kind) {
  add_with_mirror(points, cut.centre - imaginary_unit * cut.mass, kind, 1);
  add_with_mirror(points, cut.centre + imaginary_unit * cut.mass, kind, -1);
}

// The meeting point is a pole of G₀'s harmonics if one propagator has been continued through its
// cut and the other not, so that w₁w₂ = 1; else w₁ = w₂.
Complex add_pole(std::vector<Singularity>& points, Cut first, Cut second) {
  const Complex at = meeting_point(first, second);
  const Complex w1 = -ratio_at(first, at);
  const Complex w2 = ratio_at(second, at);
  if (modulus(w1 - w2) < 1e-3 * modulus(1.0 - w1 * w2)) return at;
  // On the axis rounding hides which one it was, so look a little way off it.
  const Complex total = first.centre + second.centre;
  const double magnify = std::max(1.0, 1e-6 * total.imag() / total.real());
  for (Cut* cut : {&first, &second}) cut->centre.real(magnify * cut->centre.real());
  const Complex nearby = meeting_point(first, second);
  const bool first_crossed = modulus(ratio_at(first, nearby)) > modulus(ratio_at(second, nearby));
  const int side = side_of_crossed(first_crossed ? first : second, nearby);
  add_with_mirror(points, at, Kind::pole, (nearby * std::conj(at)).real() < 0 ? -side : side);
  return at;
}

}  // namespace

int side_of_crossed(const Cut& cut, Complex point) {
  // Straight up to |w| = 1, which crosses no vertical cut and ends on the branch that was crossed.
  const auto inside = [&](Complex r) { return std::norm(ratio_at(cut, r)) > 1 + 1e-12; };
  if (inside(point)) {
    const double size = modulus(cut.centre) + modulus(cut.mass);
    double stride = 0.02 * size;
    while (inside(point + Complex(0, stride))) {
      point += Complex(0, stride);
      // Between the two upward cuts, above the upper branch, |w| stays above 1 for good.
      if (point.imag() > 2 * size) return -1;
    }
    for (int halving = 0; halving < 16; ++halving) {
      stride *= 0.5;
      if (inside(point + Complex(0, stride))) point += Complex(0, stride);
    }
  }
  const double z = std::cos(std::arg(ratio_at(cut, point)));
  return std::norm(point - lower_branch(cut, z)) <= std::norm(point + lower_branch(cut, -z)) ? 1
                                                                                             : -1;
}

Singularities::Singularities(const Model& model, const Kinematics& kinematics, int l,
                             std::optional<Complex> radius)
    : cuts(cuts_of(model, kinematics)),
      propagator_cuts(cuts.size() - (kinematics.on_shell ? model.exchanges.size() : 0)),
      beta(lightest_exchange(model)) {
  points.reserve(32);
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const Cut& cut = cuts[i];
    add_ends(points, cut, i < propagator_cuts ? Kind::branch : Kind::exchange);
    outer_scale = std::max(outer_scale, modulus(cut.centre) + modulus(cut.mass));
    inner_scale = std::min(inner_scale, modulus(cut.mass));
  }
  for (const PropagatorPole& first : model.propagators[0]) {
    for (const PropagatorPole& second : model.propagators[1]) {
      const bool particles = kinematics.on_shell && &first == particle_pole(model.propagators[0]) &&
                             &second == particle_pole(model.propagators[1]);
      if (particles) {
        // Known exactly, which puts it directly below the branch point p + iβ.
        const Complex p = kinematics.on_shell->momentum;
        add_with_mirror(points, p, Kind::pole,
                        side_of_crossed({{}, kinematics.share[0], first.mass}, p));
        binding = std::min(binding, modulus(p));
      } else {
        const Complex at = add_pole(points, {{}, kinematics.share[0], first.mass},
                                    {{}, kinematics.share[1], second.mass});
        binding = std::min(binding, modulus(at));
      }
    }
  }
  inner_scale = std::min(inner_scale, std::max(beta, binding));
  for (Singularity& point : points) point.depth = inner_depth(modulus(point.at));
  // Towards t = 0 the branch points of the propagators merge into a double pole, which is stronger.
  for (std::size_t i = 0; i < ends_per_cut * propagator_cuts; ++i) {
    const Cut& cut = cuts[i / ends_per_cut];
    points[i].depth += 3 * std::max(0.0, 1 - 2 * modulus(cut.centre) / modulus(cut.mass));
  }

  // Only the first image matters, unless the chain runs alongside a steep part of the path.
  const std::size_t primaries = points.size();
  for (const Exchange& exchange : model.exchanges) {
    // k_l(R, R) is down by exp(-lβ/R), which pushes a higher wave outward.
    outer_scale = std::max(outer_scale, exchange.beta * (1 + 0.7 * l));
    for (std::size_t i = 0; i < primaries; ++i) {
      const Singularity source = points[i];
      const double height = source.side * source.at.imag();
      const bool steep = height > std::abs(source.at.real()) && exchange.beta > 0;
      const int images =
          steep ? 1 + static_cast<int>(std::min(2 * height / exchange.beta, 8.0)) : 1;
      for (int image = 1; image <= images; ++image) {
        const Complex at = source.at - Complex(0, source.side * image * exchange.beta);
        points.push_back(
            {at, Kind::induced, source.side, inner_depth(modulus(at)) - 2.0 * (image - 1)});
      }
    }
  }
  if (radius) {
    for (const Cut& cut : off_shell_cuts(model, *radius)) {
      cuts.push_back(cut);
      add_ends(points, cut, Kind::external);
      for (auto point = points.end() - ends_per_cut; point != points.end(); ++point)
        point->depth = inner_depth(modulus(point->at));
    }
  }
}

double Singularities::inner_depth(double size) const {
  // The measure r³ G₀ dr grows as r³ up to the pole, and as r from there on.
  if (size >= inner_scale && size >= binding) return 0;
  const double below_pole = std::min(1.0, size / std::min(binding, inner_scale));
  return rough_log(std::min(1.0, size / inner_scale) * below_pole * below_pole + 1e-200);
}

Singularities::Ratios Singularities::ratios(Complex r) const {
  Ratios largest{0, 0};
  for (std::size_t i = 0; i < cuts.size(); ++i) include(i, ratio_at(cuts[i], r), largest);
  return largest;
}

double Singularities::kernel_ratio(Complex first, Complex second) const {
  return modulus(joined(expand_exchange(parts(first), parts(second), beta).ratio));
}

}  // namespace secondsheet::harmonic
