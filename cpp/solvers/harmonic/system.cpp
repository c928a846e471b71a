#include "solvers/harmonic/system.hpp"

#include <algorithm>
#include <utility>

#include "model/born.hpp"
#include "numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

// How accurate the integral over r must be at each R, given what R contributes.
std::vector<double> row_depths(const Problem& problem, const Grid& grid, double depth) {
  std::vector<double> depths(grid.stride, 0.0);
  const double outer = problem.singularities.outer_scale;
  for (int i = 0; i < grid.size; ++i) {
    const double size = modulus(grid.nodes[i]);
    depths[i] = depth - 3 +
                (size > outer ? problem.falloff * std::log(outer / size)
                              : problem.singularities.inner_depth(size));
  }
  return depths;
}

// A step from 1 to 0 that is flat to rounding at both ends. A sum of terms n^-k e^(inθ) faded by
// it converges exponentially in the number of terms, to the same limit as e^(inθ - n0).
double fading(int index, int size) {
  const double x = (index + 0.5) / size - 0.5;
  const double stretched = x * std::sqrt(-std::log1p(-4 * x * x) / (4 * x * x + 1e-300));
  return 0.5 * std::erfc(std::sqrt(double(size)) * stretched);
}

void multiply(const std::vector<double>& factors, const SplitArray& x, SplitArray& y) {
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

System::System(const Problem& problem, Grid grid, const Basis& basis, double depth, bool smooth)
    : problem_(problem),
      grid_(std::move(grid)),
      basis_(basis),
      depth_(depth),
      regular_size_(basis.size * grid_.stride),
      kernel_(problem.model.exchanges, grid_, basis, row_depths(problem, grid_, depth)),
      propagator_(problem.model, problem.kinematics, grid_, basis),
      factors_(basis.size),
      scales_(propagator_.scales()) {
  for (int n = 0; n < basis.size; ++n) {
    factors_[n] = 2.0 / (basis.degree(n) + 1) * (smooth ? fading(n, basis.size) : 1.0);
  }
  const std::optional<OnShell>& on_shell = problem.kinematics.on_shell;
  if (on_shell) {
    if (problem.second_sheet) {
      pole_weight_ =
          2.0 * imaginary_unit * on_shell->phase_space * on_shell->residues * source_norm;
      scales_.resize(regular_size_ + lane_count);
      scales_[regular_size_] = std::sqrt(std::abs(pole_weight_));
    }
    on_shell_source_ = with_factors(
        kernel_row(problem.model.exchanges, grid_, basis, on_shell->momentum, std::nullopt),
        basis.values(0));
    if (problem.second_sheet) {
      on_shell_source_.set(
          regular_size_,
          born_partial_wave(problem.model, on_shell->momentum, basis.l) / source_norm);
    }
  }
  inverse_scales_ = output_scales_ = scales_;
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
  for (int n = 0; n < basis.size; ++n) {
    for (int i = 0; i < grid_.stride; ++i) output_scales_[n * grid_.stride + i] *= factors_[n];
  }
  amplitude_.reset(size());
  weighed_.reset(size());
}

SplitArray System::with_factors(const SplitArray& kernel,
                                const std::vector<double>& angular) const {
  SplitArray result(size());
  for (int n = 0; n < basis_.size; ++n) {
    const double factor = factors_[n] * angular[n];
    for (int i = n * grid_.stride; i < (n + 1) * grid_.stride; ++i)
      result.set(i, factor * kernel[i]);
  }
  return result;
}

void System::weigh(const SplitArray& amplitude, SplitArray& result) const {
  propagator_.apply(amplitude.view(), result.view());
  if (problem_.second_sheet) result.set(regular_size_, pole_weight_ * at_pole(amplitude));
}

Operator System::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    ++applications_;
    multiply(inverse_scales_, x, amplitude_);
    weigh(amplitude_, weighed_);
    kernel_.apply(weighed_.view(), y.view());
    multiply(output_scales_, y, y);
    if (!problem_.second_sheet) return;
    const Parts<double> residue = parts(at_pole(weighed_));
    for (int i = 0; i < regular_size_; ++i) {
      y.view().set(i, y.view()[i] + on_shell_source_.view()[i] * residue * scales_[i]);
    }
    y.set(regular_size_, scales_[regular_size_] * bilinear(on_shell_source_, weighed_));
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

SplitArray System::constant() const {
  SplitArray result(size());
  for (int i = 0; i < grid_.size; ++i) result.set(i, std::sqrt(pi / 2));
  if (problem_.second_sheet) result.set(regular_size_, 1.0);
  return result;
}

SplitArray System::sign_probe() const {
  const std::vector<double> components = basis_.components_of_pole(2.0);
  SplitArray result(size());
  for (int n = 0; n < basis_.size; ++n) {
    for (int i = 0; i < grid_.size; ++i) {
      result.set(n * grid_.stride + i, components[n] / (1.0 + grid_.nodes[i] * grid_.nodes[i]));
    }
  }
  return result;
}

SplitArray System::row(Complex radius) const {
  return with_factors(kernel_row(problem_.model.exchanges, grid_, basis_, radius, depth_),
                      std::vector<double>(basis_.size, 1.0));
}

std::vector<Complex> System::by_harmonic(const SplitArray& a, const SplitArray& b) const {
  std::vector<Complex> sums(basis_.size);
  vectorised([&] {
    for (int n = 0; n < basis_.size; ++n) {
      ComplexLanes sum{};
      for (int i = n * grid_.stride; i < (n + 1) * grid_.stride; i += lane_count) {
        sum = sum + a.view().lanes(i) * b.view().lanes(i);
      }
      sums[n] = total(sum);
    }
  });
  return sums;
}

}  // namespace secondsheet::harmonic
