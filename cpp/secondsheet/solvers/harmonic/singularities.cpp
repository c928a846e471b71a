#include "secondsheet/solvers/harmonic/singularities.hpp"

#include <algorithm>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/rough_log.hpp"
#include "secondsheet/solvers/harmonic/meeting.hpp"

namespace secondsheet::harmonic {
namespace {

using Kind = Singularity::Kind;

constexpr int ends_per_cut = 4;
constexpr double coincident = 5e-16;  // points this close, over a mass, differ only by rounding

// Every singularity has a mirror image at -r, on the other side of the path.
void add_with_mirror(std::vector<Singularity>& points, Complex at, Kind kind, int side,
                     int cut = -1) {
  points.push_back({at, kind, side, 0, cut});
  points.push_back({-at, kind, -side, 0, cut});
}

void add_ends(std::vector<Singularity>& points, const Cut& cut, Kind kind, int index = -1) {
  add_with_mirror(points, cut.centre - imaginary_unit * cut.mass, kind, 1, index);
  add_with_mirror(points, cut.centre + imaginary_unit * cut.mass, kind, -1, index);
}

// With shares that follow two real masses, the pole belongs to the cut that it lies inside. That is
// much quicker to see than to follow it.
int side_of_plain_pole(Cut first, Cut second, Complex at) {
  move_off_axis(first, second);
  const Complex nearby = meeting_point(first, second);
  const bool first_crossed = modulus(ratio_at(first, nearby)) > modulus(ratio_at(second, nearby));
  const int side = side_of_crossed(first_crossed ? first : second, nearby);
  return (nearby * std::conj(at)).real() < 0 ? -side : side;
}

Complex add_pole(std::vector<Singularity>& points, const Cut& first, const Cut& second) {
  const Complex at = meeting_point(first, second);
  const bool real = first.mass.imag() == 0 && second.mass.imag() == 0;
  const bool plain = real && modulus(first.centre * second.mass - second.centre * first.mass) <=
                                 1e-14 * modulus(first.centre * second.mass);
  // At a threshold that the shares do not suit, it lies on a branch point, and has no side.
  const Complex apart = first.centre + second.centre - imaginary_unit * (first.mass + second.mass);
  if (!plain && real && modulus(apart) < coincident * modulus(first.mass + second.mass)) return at;
  const Meeting meeting = plain ? Meeting{at, 0, false} : follow_meeting(first, second);
  if (meeting.tangled) {
    throw Inaccessible(
        "the pole of two propagators has wound the contour round a branch point; another partition "
        "may reach this point");
  }
  if (is_pole(first, second, at)) {
    const int side = (meeting.at * std::conj(at)).real() < 0 ? -meeting.side : meeting.side;
    add_with_mirror(points, at, Kind::pole,
                    side != 0 ? side : side_of_plain_pole(first, second, at));
  } else if (!plain) {
    add_with_mirror(points, at, Kind::hidden, 1);
  }
  return at;
}

// The harmonics of a smooth kernel fall ever faster, and at first about as fast as these.
double smooth_ratio(Complex first, Complex second, double width) {
  return modulus(
      joined(expand_exchange({modulus(first), 0}, {modulus(second), 0}, 1.5 * width).ratio));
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

Singularities::Singularities(const Equation& equation, const Outline& kernel, int channel,
                             int lowest, std::optional<Complex> radius)
    : outline(kernel),
      degree(lowest),
      cuts(equation.cuts(channel, kernel, radius)),
      beta(kernel.range()),
      falloff(equation.falloff) {
  for (const Channel& each : equation.channels) {
    if (const std::optional<OnShell>& state = each.kinematics.on_shell) {
      legs.push_back(state->radius());
      growths.push_back(state->growth());
      relative_energy = std::max(relative_energy, modulus(state->time));
    }
  }
  const std::size_t on_shell_cuts = legs.size() * outline.masses.size();
  if (radius) legs.push_back(*radius);
  growths.resize(legs.size(), 1);
  propagator_cuts = cuts.size() - legs.size() * outline.masses.size();
  points.reserve(32);
  add_primaries(equation.channels[channel], cuts, propagator_cuts);
  for (std::size_t i = 0; i < propagator_cuts + on_shell_cuts; ++i) {
    if (i >= propagator_cuts) add_ends(points, cuts[i], Kind::exchange);
    outer_scale = std::max(outer_scale, modulus(cuts[i].centre) + modulus(cuts[i].mass));
    inner_scale = std::min(inner_scale, modulus(cuts[i].mass));
  }
  if (!legs.empty()) inner_scale = std::min(inner_scale, outline.width);
  inner_scale = std::min(inner_scale, std::max(beta, binding));
  for (Singularity& point : points) point.depth = inner_depth(modulus(point.at));
  // Towards t = 0 the branch points of the propagators merge into a double pole, which is stronger.
  for (std::size_t i = 0; i < ends_per_cut * propagator_cuts; ++i) {
    const Cut& cut = cuts[i / ends_per_cut];
    points[i].depth += 3 * std::max(0.0, 1 - 2 * modulus(cut.centre) / modulus(cut.mass));
  }
  discount_merged(ends_per_cut * propagator_cuts);
  add_form_factors(equation, channel);
  // k_l(R, R) is down by exp(-lβ/R), which pushes a higher wave outward.
  for (const Complex mass : outline.masses) {
    outer_scale = std::max(outer_scale, modulus(mass) * (1 + 0.7 * degree));
  }
  if (outline.width < infinity) outer_scale += outline.width * (2 + 0.7 * std::sqrt(degree));

  // A vertex makes the integrand of the convolution grow, so no panel may reach to infinity.
  if (!equation.derivatives.empty() && falloff >= max_scale_free_falloff) plateau = outer_scale;
  // The solution in this channel has images of the singularities of every channel.
  const std::size_t own = points.size();
  for (const Channel& other : equation.channels) {
    if (&other == &equation.channels[channel]) continue;
    const std::vector<Cut> others =
        secondsheet::propagator_cuts(other.propagators, other.kinematics);
    const double own_binding = binding;
    add_primaries(other, others, others.size());
    binding = own_binding;
  }
  const std::size_t sources = points.size();
  add_images(sources);
  points.erase(points.begin() + static_cast<std::ptrdiff_t>(own),
               points.begin() + static_cast<std::ptrdiff_t>(sources));
  for (std::size_t i = propagator_cuts + on_shell_cuts; i < cuts.size(); ++i) {
    add_ends(points, cuts[i], Kind::external);
    for (auto point = points.end() - ends_per_cut; point != points.end(); ++point)
      point->depth = inner_depth(modulus(point->at));
  }
}

// At a threshold that the shares do not suit, the pole and both propagators' branch points merge
// away from the origin. What is left is one square root. The first `ends` points are branch points.
void Singularities::discount_merged(std::size_t ends) {
  for (Singularity& point : points) {
    for (std::size_t i = 0; i < ends; ++i) {
      const double size = modulus(points[i].at);
      const double distance = modulus(point.at - points[i].at);
      if (!(distance < 1e-3 * size)) continue;
      if (point.kind == Kind::pole)
        point.depth = std::min(point.depth, 0.5 * std::log(1e3 * distance / size + 1e-300));
      if (point.kind == Kind::branch && point.at.real() < 0 && point.side != points[i].side &&
          distance < coincident * modulus(cuts[point.cut].mass + cuts[points[i].cut].mass)) {
        point.depth = -infinity;
      }
    }
  }
}

// The branch points of the channel's propagators, which are the first of `own`, and their poles.
void Singularities::add_primaries(const Channel& channel, const std::vector<Cut>& own,
                                  std::size_t propagators) {
  const Kinematics& kinematics = channel.kinematics;
  for (std::size_t i = 0; i < propagators; ++i)
    add_ends(points, own[i], Kind::branch, static_cast<int>(i));
  for (const PropagatorPole& first : channel.propagators[0]) {
    for (const PropagatorPole& second : channel.propagators[1]) {
      const bool particles = kinematics.on_shell && kinematics.on_shell->time == 0.0 &&
                             &first == particle_pole(channel.propagators[0]) &&
                             &second == particle_pole(channel.propagators[1]);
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
}

// v² has a pole of order 2l + 2, which opens into a short cut if v is not centred on the origin.
void Singularities::add_form_factors(const Equation& equation, int channel) {
  constexpr double depth_per_order = 2;
  constexpr double most_depth = 30;
  for (const Separable& term : equation.separables) {
    for (const Separable::Part& part : term.parts) {
      if (part.channel != channel) continue;
      const int l = equation.structures[part.structure].l;
      add_ends(points, {{}, part.time, term.cutoff}, Kind::pole);
      for (auto point = points.end() - ends_per_cut; point != points.end(); ++point)
        point->depth = std::min(depth_per_order * (2 * l + 1), most_depth);
      outer_scale = std::max(outer_scale, modulus(part.time) + 1.5 * term.cutoff);
      inner_scale = std::min(inner_scale, term.cutoff);
    }
  }
}

// Only the first image matters, unless the chain runs alongside a steep part of the path.
void Singularities::add_images(std::size_t sources) {
  for (const Complex mass : outline.masses) {
    for (std::size_t i = 0; i < sources; ++i) {
      const Singularity source = points[i];
      if (source.kind == Kind::hidden) continue;
      const double height = source.side * source.at.imag();
      const bool steep = height > std::abs(source.at.real()) && mass.real() > 0;
      const int images = steep ? 1 + static_cast<int>(std::min(2 * height / mass.real(), 8.0)) : 1;
      for (int image = 1; image <= images; ++image) {
        const Complex at =
            source.at - Complex(-mass.imag(), mass.real()) * double(source.side * image);
        points.push_back(
            {at, Kind::induced, source.side, inner_depth(modulus(at)) - 2.0 * (image - 1)});
      }
    }
  }
}

double Singularities::inner_depth(double size) const {
  // The measure r³ G₀ dr grows as r³ up to the pole, and as r from there on.
  if (size >= inner_scale && size >= binding) return 0;
  const double below_pole = std::min(1.0, size / std::min(binding, inner_scale));
  return rough_log(std::min(1.0, size / inner_scale) * below_pole * below_pole + 1e-200);
}

Singularities::Ratios Singularities::ratios(Complex r, std::uint64_t flips) const {
  Ratios largest{0, 0};
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const Complex ratio = ratio_at(cuts[i], r);
    const bool flipped = flips != 0 && i < propagator_cuts && (flips >> i & 1U) != 0;
    include(i, flipped ? 1.0 / ratio : ratio, largest);
  }
  for (std::size_t k = 0; outline.width < infinity && k < legs.size(); ++k) {
    include_external(growths[k] * smooth_ratio(legs[k], r, outline.width), largest);
  }
  return largest;
}

double Singularities::kernel_ratio(Complex first, Complex second) const {
  const double ratio = pole_ratio(first, second);
  return outline.width < infinity ? std::max(ratio, smooth_ratio(first, second, outline.width))
                                  : ratio;
}

double Singularities::pole_ratio(Complex first, Complex second) const {
  const double lightest = outline.lightest();
  double ratio = 0;
  for (const Complex mass : outline.masses) {
    if (mass.imag() != 0) {
      ratio = std::max(ratio, modulus(ratio_at({{}, first, mass}, second)));
    } else if (mass.real() == lightest) {
      ratio = std::max(
          ratio, modulus(joined(expand_exchange(parts(first), parts(second), lightest).ratio)));
    }
  }
  return ratio;
}

}  // namespace secondsheet::harmonic
