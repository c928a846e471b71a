#include "secondsheet/systems/quarks/projection.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::quarks {
namespace {

constexpr int shared_j = 2;
constexpr int most_complex_masses = 14;
constexpr double state_residual = 3e-4;
constexpr double least_importance = 1e-4;
constexpr double rest_tolerance = 1e-12;
constexpr int most_amplitudes = 64;

// Γ = -𝒦[χ].
struct Amplitude {
  SplitArray vertex;
  SplitArray wave;

  void add(Complex factor, const Amplitude& other) {
    add_multiple(factor, other.vertex, vertex);
    add_multiple(factor, other.wave, wave);
  }
  [[nodiscard]] Amplitude times(Complex factor) const {
    Amplitude product{SplitArray(vertex.size()), SplitArray(wave.size())};
    product.add(factor, *this);
    return product;
  }
};

// Its even degrees are real and its odd ones imaginary.
Amplitude real_part(Amplitude amplitude, const harmonic::Components& components) {
  const int stride = static_cast<int>(amplitude.vertex.size()) / components.count;
  for (SplitArray* own : {&amplitude.vertex, &amplitude.wave}) {
    int at = 0;
    for (const harmonic::Basis& basis : components.bases) {
      for (int n = 0; n < basis.size; ++n) {
        const bool odd = basis.degree(n) % 2 == 1;
        for (const int end = at + stride; at < end; ++at)
          own->set(at, odd ? Complex(0, (*own)[at].imag()) : (*own)[at].real());
      }
    }
  }
  return amplitude;
}

// The real and imaginary parts of the first states, each state with the length 1 in the `metric`.
std::vector<Amplitude> states_of(const Ladder& ladder, int count, const Buffer<double>& metric) {
  std::vector<Amplitude> parts;
  std::optional<Start> none;
  for (const Eigenstate& state : eigenstates(ladder, {count, {1}, state_residual, true}, none)) {
    SplitArray wave = ladder.wave_of(ladder.amplitude_of(state.vector));
    const Amplitude own{ladder.force_on(wave), std::move(wave)};
    const double size = std::sqrt(overlap(own.vertex, scaled(own.vertex, metric)).real());
    for (const Complex phase : {Complex(1), imaginary_unit})
      parts.push_back(real_part(own.times(phase / size), ladder.components()));
  }
  return parts;
}

// Gram and Schmidt's method, which takes the longest remainder first.
std::vector<Amplitude> orthonormal(std::vector<Amplitude> left, const Buffer<double>& metric,
                                   std::vector<double>& importances) {
  std::vector<Amplitude> basis;
  while (!left.empty() && basis.size() < most_amplitudes) {
    check_interrupt();
    std::vector<double> squares;
    squares.reserve(left.size());
    for (const Amplitude& own : left)
      squares.push_back(overlap(own.vertex, scaled(own.vertex, metric)).real());
    const auto longest = std::max_element(squares.begin(), squares.end()) - squares.begin();
    const double size = std::sqrt(squares[longest]);
    if (!(size > least_importance)) break;
    importances.push_back(size);
    basis.push_back(left[longest].times(1 / size));
    left.erase(left.begin() + longest);
    const SplitArray dual = scaled(basis.back().vertex, metric);
    for (Amplitude& own : left) own.add(-overlap(dual, own.vertex).real(), basis.back());
  }
  return basis;
}

void append_overlaps(const std::vector<Amplitude>& basis, const Buffer<double>& weights,
                     const harmonic::Components& components, std::vector<Complex>& overlaps) {
  const int stride = static_cast<int>(weights.size()) / components.count;
  for (int l = 0; l <= components.bases.back().l; ++l) {
    Buffer<double> own = weights;
    for (std::size_t s = 0; s < components.bases.size(); ++s) {
      if (components.bases[s].l == l) continue;
      std::fill_n(own.begin() + static_cast<std::ptrdiff_t>(components.starts[s]) * stride,
                  components.bases[s].size * stride, 0.0);
    }
    for (const Amplitude& row : basis) {
      const SplitArray weighed = scaled(row.vertex, own);
      for (const Amplitude& column : basis) overlaps.push_back(bilinear(weighed, column.wave));
    }
  }
}

}  // namespace

SampledQuarks::SampledQuarks(const Meson& meson, const std::vector<Complex>& masses, double depth,
                             int threads)
    : quarks_(masses.size()) {
  const auto sqrt_t = [](Complex mass) { return 0.5 * imaginary_unit * mass; };
  double highest = 0;
  for (const Complex mass : masses) highest = std::max(highest, mass.imag() == 0 ? mass.real() : 0);
  needs_ = meson.needs_on_axis(sqrt_t(highest));
  needs_.least_degree = std::max(meson.j(), shared_j) + 2;
  for (const Complex mass : masses) {
    if (mass.imag() != 0) needs_.beside.push_back(meson.kinematics(needs_, sqrt_t(mass)));
  }
  require(needs_.beside.size() <= most_complex_masses, "at most 14 masses can be complex");
  const GridPlanner planner(meson.interaction(), needs_);
  grid_ = planner.grid({planner.affordable(depth), 0});
  // Each quark starts from the one before, so the path is cut into only two stretches.
  const std::array<std::size_t, 3> ends{0, masses.size() - needs_.beside.size(), masses.size()};
  parallel_for(2, threads, [&](std::size_t part) {
    Ladder ladder(meson, needs_, grid_, 0, 0.03 * std::exp(-grid_->depth));
    for (std::size_t k = ends[part]; k < ends[part + 1]; ++k)
      quarks_[k] = ladder.quarks_at(meson.kinematics(needs_, sqrt_t(masses[k])));
  });
}

Projection SampledQuarks::project(const Meson& meson, const std::vector<int>& chosen, int count,
                                  int threads) const {
  Ladder first(meson, needs_, grid_, 0, rest_tolerance);
  first.take(quarks_.at(chosen.at(0)));
  Buffer<double> metric = first.scales();
  for (double& scale : metric) scale *= scale;
  Buffer<double> weights(metric.size(), 0.0);
  Buffer<double> over_weights = weights;
  const harmonic::Mesh& mesh = grid_->mesh;
  for (std::size_t start = 0; start < weights.size(); start += mesh.stride) {
    for (std::size_t i = mesh.extras; i < mesh.nodes.size(); ++i) {
      weights[start + i] = mesh.nodes[i].weight.real();
      over_weights[start + i] = metric[start + i] / weights[start + i];
    }
  }
  std::vector<std::vector<Amplitude>> found(chosen.size());
  parallel_for(chosen.size(), threads, [&](std::size_t k) {
    Ladder ladder(meson, needs_, grid_, 0, rest_tolerance);
    ladder.take(quarks_.at(chosen[k]));
    found[k] = states_of(ladder, count, metric);
  });
  std::vector<Amplitude> all;
  for (auto& own : found) std::move(own.begin(), own.end(), std::back_inserter(all));
  Projection result;
  const std::vector<Amplitude> basis = orthonormal(std::move(all), metric, result.importances);
  const std::size_t size = basis.size();
  result.size = static_cast<int>(size);
  append_overlaps(basis, weights, first.components(), result.overlaps);

  // 𝒦 is symmetric, so it acts once on each row and not at each mass.
  std::vector<std::array<SplitArray, 2>> rows(size);
  parallel_for(size, threads, [&](std::size_t i) {
    SplitArray conjugate = scaled(basis[i].vertex, over_weights);
    for (std::size_t at = 0; at < conjugate.size(); ++at)
      conjugate.set(at, std::conj(conjugate[at]));
    rows[i] = {scaled(first.force_on(conjugate), weights), scaled(basis[i].vertex, weights)};
  });
  result.images.resize(quarks_.size() * size * size);
  result.loops = result.images;
  parallel_for(quarks_.size(), threads, [&](std::size_t k) {
    Pair pair(*grid_, meson.algebra());
    pair.sample(quarks_[k]);
    const auto place = [&](std::size_t i, std::size_t j) { return (k * size + i) * size + j; };
    for (std::size_t j = 0; j < size; ++j) {
      check_interrupt();
      const SplitArray wave = pair.apply(basis[j].vertex);
      for (std::size_t i = 0; i < size; ++i) {
        result.images[place(i, j)] = bilinear(rows[i][0], wave);
        if (i <= j)
          result.loops[place(i, j)] = result.loops[place(j, i)] = bilinear(rows[i][1], wave);
      }
    }
  });
  return result;
}

}  // namespace secondsheet::quarks
