#include "secondsheet/systems/quarks/ladder.hpp"

#include <algorithm>

#include "secondsheet/numerics/ritz.hpp"

namespace secondsheet::quarks {
namespace {

constexpr double measure = 1 / (4 * pi * pi * pi);  // d⁴k/(2π)⁴ over r³ dr √(1 - z²) dz
constexpr double min_followed_gap = 0.02;

}  // namespace

Ladder::Ladder(const Quarks& quarks, const Algebra& algebra, const Design& design,
               std::shared_ptr<const Stage> stage, int turn, double tolerance)
    : interaction_(*quarks[0]->interaction),
      design_(design),
      stage_(std::move(stage)),
      tolerance_(tolerance),
      pair_(*stage_, algebra),
      mixing_(algebra.mixing(pair_.components())) {
  // An entire kernel leaves nothing of the amplitude there, and the quark would be costly.
  if (interaction_.entire && !(quarks[0]->is_closed_form() && quarks[1]->is_closed_form()))
    furthest_ = (7 + 0.6 * stage_->depth) * interaction_.range;
  for (int side = 0; side < 2; ++side) {
    if (design.continued) continued_[side] = quarks[side]->continued(turn);
    if (side == 1 && design.kinematics.even && quarks[0] == quarks[1]) {
      lines_[1] = lines_[0];
    } else if (design.continued) {
      lines_[side] = line_of(continued_[side], stage_, furthest_);
    } else {
      lines_[side] = quarks[side]->line(stage_, lightest_mass(design.poles[side]), tolerance);
    }
  }
}

void Ladder::move_to(const Kinematics& kinematics, const std::vector<OnShellPoint>& points) {
  Samples first = lines_[0]->at(kinematics.share[0], tolerance_);
  Samples second = lines_[1] == lines_[0] ? mirrored(first, stage_->angles)
                                          : lines_[1]->at(-kinematics.share[1], tolerance_);
  pair_.sample({std::move(first), std::move(second)});
  if (design_.continued)
    pair_.add_poles({continued_[0].get(), continued_[1].get()}, design_, kinematics, furthest_);
  int node = stage_->mesh.extras - static_cast<int>(points.size());
  for (const OnShellPoint& point : points) pair_.add_on_shell(node++, point, kinematics);
  scales_ = pair_.scales();
}

Complex Ladder::coupling() const {
  return -interaction_.coupling(lines_[0]->z2() * lines_[1]->z2());
}

std::vector<State> Ladder::states(int count, Ranking ranking, double residual, bool follow) {
  const harmonic::Mesh& mesh = stage_->mesh;
  const int size = static_cast<int>(scales_.size());
  Buffer<double> inverses = scales_;
  for (double& scale : inverses) scale = scale > 0 ? 1 / scale : 0.0;
  const auto times = [size](SplitArray x, const Buffer<double>& factors, double common = 1) {
    vectorised([&] {
      const SplitView<double> own = x.view();
      for (int i = 0; i < size; i += lane_count)
        own.set(i, own.lanes(i) * (load(&factors[i]) * broadcast(common)));
    });
    return x;
  };
  const Operator action = [&](const SplitArray& x, SplitArray& y) {
    y = times(stage_->kernel.apply(mixing_, pair_.apply(times(x, inverses))), scales_,
              coupling().real());
  };
  const std::vector<RitzPair> pairs =
      follow && gap_ > min_followed_gap
          ? follow_eigenpairs(action, times(last_, scales_), count, residual * residual, gap_,
                              ranking)
          : dominant_eigenpairs(action, size, count, residual, 1, 0, ranking);
  last_ = SplitArray(size);
  gap_ = 1;
  std::vector<State> states;
  for (const RitzPair& pair : pairs) {
    SplitArray iterated = pair.vector;
    add_multiple(1.0 / pair.value, pair.remainder, iterated);
    const SplitArray amplitude = times(std::move(iterated), inverses);
    State state{pair.value, 0, 0, pair_.apply(amplitude), 0.0};
    // G times a right eigenvector is the left one, up to the error of product integration.
    SplitArray left(size);
    for (int at = 0; at < size; ++at) {
      const std::size_t node = at % mesh.stride;
      if (node < mesh.nodes.size())
        left.view().set(at, state.wave.view()[at] * parts(mesh.nodes[node].weight));
    }
    state.norm = measure * bilinear(left, amplitude);
    left = times(std::move(left), inverses);
    const Complex along = bilinear(left, pair.vector);
    state.eigenvalue += bilinear(left, pair.remainder) / along;
    const double quarks = lines_[0]->noise() + lines_[1]->noise();
    const double remainder = length(pair.remainder);
    const double mixed = std::min(1.0, remainder / (pair.gap + 1e-300));
    const double condition = length(left) / modulus(along);
    state.noise = condition * (remainder * (mixed + std::exp(-0.5 * stage_->depth)) +
                               std::abs(pair.residual - remainder)) +
                  quarks * modulus(pair.value);
    state.vector_noise = condition * mixed + quarks;
    add_multiple(1.0, amplitude, last_);
    gap_ = std::min(gap_, pair.value.real() > 0 ? pair.gap / modulus(pair.value) : 0.0);
    states.push_back(std::move(state));
  }
  return states;
}

Complex Ladder::projection(const State& state, int structure) const {
  const int component = structure < 0 ? -1 : pair_.components().find(structure, 0);
  const harmonic::Mesh& mesh = stage_->mesh;
  Complex sum = 0;
  for (std::size_t i = 0; component >= 0 && i < mesh.nodes.size(); ++i)
    sum += mesh.nodes[i].weight * state.wave[component * mesh.stride + i];
  return measure * std::sqrt(2 * pi) * sum;
}

std::vector<Complex> Ladder::image(const State& state,
                                   const std::vector<std::array<double, 2>>& points) const {
  std::vector<double> radii;
  radii.reserve(points.size());
  for (const auto& point : points) radii.push_back(point[0]);
  std::sort(radii.begin(), radii.end());
  radii.erase(std::unique(radii.begin(), radii.end()), radii.end());
  const Complex factor =
      0.5 * std::sqrt(lines_[0]->z2() * lines_[1]->z2()) * coupling() / state.eigenvalue;
  const std::size_t structures = pair_.components().bases.size();
  std::vector<Complex> values(points.size() * structures);
  constexpr std::size_t batch = 256;
  for (std::size_t start = 0; start < radii.size(); start += batch) {
    std::vector<harmonic::Mesh::Node> outer;
    for (std::size_t k = start; k < std::min(start + batch, radii.size()); ++k)
      outer.push_back({radii[k], 0.0, stage_->top});
    const SplitArray rows =
        harmonic::TransverseKernel(*interaction_.kernel, interaction_.strength, stage_->mesh, outer,
                                   stage_->depth + 1, infinity)
            .apply(mixing_, state.wave);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const std::size_t row =
          std::lower_bound(radii.begin(), radii.end(), points[k][0]) - radii.begin();
      if (row < start || row >= start + batch) continue;
      const std::vector<Complex> own =
          pair_.components().sum(rows, static_cast<int>(row - start), points[k][1]);
      for (std::size_t s = 0; s < structures; ++s) values[k * structures + s] = factor * own[s];
    }
  }
  return values;
}

std::vector<Reading> Ladder::amplitude(const State& state, double weight, double noise,
                                       std::vector<std::array<double, 2>> points) const {
  constexpr double large = 0.3;  // of the largest structure, at a typical point
  points.insert(points.begin(), {0.9 * interaction_.range, 0.4});
  const std::vector<Complex> values = image(state, points);
  const auto structures = static_cast<std::ptrdiff_t>(pair_.components().bases.size());
  const auto largest_from = [structures](auto first) {
    return modulus(*std::max_element(first, first + structures, [](Complex a, Complex b) {
      return std::norm(a) < std::norm(b);
    }));
  };
  const double largest = largest_from(values.begin());
  const Complex leading = *std::find_if(
      values.begin(), values.end(), [&](Complex own) { return modulus(own) > large * largest; });
  // At a real mass the norm leaves a power of i open.
  Complex factor = 1.0 / std::sqrt(weight * state.norm);
  factor *= std::polar(1.0, -0.5 * pi * std::round(std::arg(factor * leading) / (0.5 * pi)));
  std::vector<Reading> all;
  for (auto point = values.begin() + structures; point != values.end(); point += structures) {
    const double least_size = least_share * modulus(factor) * largest_from(point);
    for (auto value = point; value != point + structures; ++value) {
      const Complex own = *value * factor;
      all.push_back({own, noise * std::max(modulus(own), least_size), least_size});
    }
  }
  return all;
}

}  // namespace secondsheet::quarks
