#include "secondsheet/solvers/harmonic/system.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"
#include "secondsheet/systems/scalars/born.hpp"

namespace secondsheet::harmonic {
namespace {

// A step from 1 to 0 that is flat to rounding at both ends. A sum of terms n^-k e^(inθ) faded by
// it converges exponentially in the number of terms, to the same limit as e^(inθ - n0).
double fading(int index, int size) {
  const double x = (index + 0.5) / size - 0.5;
  const double stretched = x * std::sqrt(-std::log1p(-4 * x * x) / (4 * x * x + 1e-300));
  return 0.5 * std::erfc(std::sqrt(double(size)) * stretched);
}

void multiply(const Buffer<double>& factors, const SplitArray& x, SplitArray& y) {
  vectorised([&] {
    const auto source = x.view();
    const auto target = y.view();
    const double* factor = factors.data();
    const std::size_t size = factors.size();
    for (std::size_t i = 0; i < size; i += lane_count) {
      target.set(i, source.lanes(i) * load(factor + i));
    }
  });
}

}  // namespace

// What the kernel and the propagator both start from.
struct System::Ingredients {
  Ingredients(const Problem& problem, const Grid& grid, const Basis& basis, double depth,
              bool smooth);

  /// How many harmonics the kernel or the source needs, for each group of lanes.
  [[nodiscard]] Buffer<int> harmonics_for(const Kernel& kernel) const;

  PropagatorSeries series;
  std::optional<KernelRow> source;
  Demand demand;
};

System::Ingredients::Ingredients(const Problem& problem, const Grid& grid, const Basis& basis,
                                 double depth, bool smooth)
    : series(problem.model, problem.kinematics, grid),
      demand{depth,
             smooth ? basis.size : problem.leading,
             basis.size,
             problem.levels_off,
             Buffer<double>(grid.stride),
             series.ratios} {
  if (const std::optional<OnShell>& on_shell = problem.kinematics.on_shell) {
    source.emplace(problem.model.exchanges, grid, basis, on_shell->momentum);
  }
  const double outer = problem.singularities.outer_scale;
  for (int i = 0; i < grid.stride; ++i) {
    const double size = modulus(grid.nodes[i]);
    demand.shares[i] = size > outer ? problem.falloff * rough_log(outer / size)
                                    : problem.singularities.inner_depth(size);
    if (basis.step == 2) demand.falls[i] *= demand.falls[i];
    if (source) demand.falls[i] = std::max(demand.falls[i], source->falls[i]);
  }
}

Buffer<int> System::Ingredients::harmonics_for(const Kernel& kernel) const {
  Buffer<int> harmonics = kernel.harmonics_used();
  for (int i = 0; source && i < series.stride; i += lane_count) {
    const int needed = demand.harmonics(largest(load(&demand.shares[i])),
                                        largest(load(&demand.falls[i]) * load(&source->falls[i])));
    harmonics[i / lane_count] = std::max(harmonics[i / lane_count], needed);
  }
  return harmonics;
}

System::System(const Problem& problem, Grid grid, const Basis& basis, double depth, bool smooth)
    : System(problem, grid, basis, smooth, Ingredients(problem, grid, basis, depth, smooth)) {}

System::System(const Problem& problem, Grid& grid, const Basis& basis, bool smooth,
               const Ingredients& ingredients)
    : problem_(problem),
      grid_(std::move(grid)),
      basis_(basis),
      depth_(ingredients.demand.depth),
      kernel_(problem.model.exchanges, grid_, basis, ingredients.demand),
      layout_(ingredients.harmonics_for(kernel_), basis.size),
      propagator_(ingredients.series, basis, layout_),
      factors_(basis.size),
      scales_(propagator_.scales()) {
  for (int n = 0; n < basis.size; ++n) {
    factors_[n] = 2.0 / (basis.degree(n) + 1) * (smooth ? fading(n, basis.size) : 1.0);
  }
  const std::optional<OnShell>& on_shell = problem.kinematics.on_shell;
  if (on_shell && ingredients.source) {
    if (problem.second_sheet) {
      pole_weight_ =
          2.0 * imaginary_unit * on_shell->phase_space * on_shell->residues * source_norm;
      scales_.resize(layout_.size + lane_count, 0.0);
      scales_[layout_.size] = std::sqrt(std::abs(pole_weight_));
    }
    on_shell_source_ = with_factors(ingredients.source->entries, basis.values(0));
    if (problem.second_sheet) {
      on_shell_source_.set(
          layout_.size,
          born_partial_wave(problem.model, on_shell->momentum, basis.l) / source_norm);
    }
  }
  inverse_scales_ = output_scales_ = scales_;
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
  for_each_entry([&](int n, int, int at) { output_scales_[at] *= factors_[n]; });
  amplitude_.reset(size());
  weighed_.reset(size());
}

SplitArray System::with_factors(const SplitArray& kernel,
                                const std::vector<double>& angular) const {
  SplitArray result(size());
  for_each_entry([&](int n, int i, int at) {
    result.set(at, factors_[n] * angular[n] * kernel[n * grid_.stride + i]);
  });
  return result;
}

void System::weigh(const SplitArray& amplitude, SplitArray& result) const {
  propagator_.apply(amplitude.view(), result.view());
  if (problem_.second_sheet) result.set(layout_.size, pole_weight_ * at_pole(amplitude));
}

Operator System::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    ++applications_;
    multiply(inverse_scales_, x, amplitude_);
    weigh(amplitude_, weighed_);
    kernel_.apply(layout_, weighed_.view(), y.view());
    multiply(output_scales_, y, y);
    if (!problem_.second_sheet) return;
    const Parts<double> residue = parts(at_pole(weighed_));
    for (int i = 0; i < layout_.size; ++i) {
      y.view().set(i, y.view()[i] + on_shell_source_.view()[i] * residue * scales_[i]);
    }
    y.set(layout_.size, scales_[layout_.size] * bilinear(on_shell_source_, weighed_));
  };
}

SplitArray System::scaled(SplitArray amplitude) const {
  multiply(scales_, amplitude, amplitude);
  return amplitude;
}

SplitArray System::unscaled(SplitArray vector) const {
  multiply(inverse_scales_, vector, vector);
  return vector;
}

SplitArray System::weighed(const SplitArray& amplitude) const {
  SplitArray result(size());
  weigh(amplitude, result);
  return result;
}

SplitArray System::ground_state_guess() const {
  const Singularities& singularities = problem_.singularities;
  // r^l / (r² + M²)^(l+1), with its pole kept off the path.
  const double mass = 1.3 * singularities.beta + singularities.inner_scale + singularities.binding;
  SplitArray result(size());
  for (int i = 0; i < grid_.size; ++i) {
    const Parts<double> r = parts(grid_.nodes[i]);
    const double height = std::max(mass, 1.5 * std::abs(r.im));
    const Parts<double> pole = reciprocal(r * r + Parts<double>{height * height, 0}) * mass;
    Parts<double> value = pole * mass;
    for (int n = 0; n < basis_.degree(0); ++n) value = value * r * pole * 2.0;
    for (int n = 0; n < std::min(problem_.leading, basis_.size); ++n) {
      result.set(layout_.spans[n].base + i, joined(value));
    }
  }
  if (problem_.second_sheet) result.set(layout_.size, 1.0);
  return result;
}

SplitArray System::constant() const {
  SplitArray result(size());
  for (int i = 0; i < grid_.size; ++i) result.set(i, std::sqrt(pi / 2));
  if (problem_.second_sheet) result.set(layout_.size, 1.0);
  return result;
}

Complex System::sign_probe(const SplitArray& weighed) const {
  const std::vector<double> components = basis_.components_of_pole(2.0);
  std::vector<RadialSample> samples(grid_.size);
  for (int i = 0; i < grid_.size; ++i) {
    const Complex r = grid_.nodes[i];
    samples[i] = {r, grid_.weights[i] / (r * r * r), 0.0};
  }
  for_each_entry([&](int n, int i, int at) {
    if (i < grid_.size) samples[i].term += components[n] * weighed[at];
  });
  return sign_integral(std::move(samples));
}

SplitArray System::row(Complex radius) const {
  return with_factors(
      corrected_row(problem_.model.exchanges, grid_, basis_, radius, depth_, problem_.levels_off),
      std::vector<double>(basis_.size, 1.0));
}

std::vector<Complex> System::by_harmonic(const SplitArray& a, const SplitArray& b) const {
  std::vector<Complex> sums(basis_.size);
  vectorised([&] {
    for (int n = 0; n < basis_.size; ++n) {
      ComplexLanes sum{};
      const Layout::Span span = layout_.spans[n];
      for (int i = span.base + span.from; i < span.base + span.to; i += lane_count) {
        sum = sum + a.view().lanes(i) * b.view().lanes(i);
      }
      sums[n] = total(sum);
    }
  });
  return sums;
}

}  // namespace secondsheet::harmonic
