// The operator K G₀ at one energy, on one grid and basis:
//   (KG₀Ψ)_n(R) = 2/(n + 1) ∫ dr r³ k_n(R, r) Σ_n' G_nn'(r) Ψ_n'(r).
#pragma once

#include <vector>

#include "secondsheet/numerics/arnoldi.hpp"
#include "secondsheet/solvers/harmonic/kernel.hpp"
#include "secondsheet/solvers/harmonic/propagator.hpp"
#include "secondsheet/solvers/harmonic/seed.hpp"

namespace secondsheet::harmonic {

/// T = source_norm · c · (1 - cKG₀)⁻¹ on_shell_source().
inline constexpr double source_norm = 4 * pi * pi * pi;

/// What a System discretises.
struct Problem {
  const Model& model;
  const Kinematics& kinematics;
  const Singularities& singularities;
  /// The second sheet differs from the first by the residue at r = p. With this set, that is one
  /// more node, the last, at which the value is the on-shell one.
  bool second_sheet;
  /// The share of the result that comes from beyond r falls as r^-falloff.
  double falloff;
  /// Whether the solution tends to a constant at infinity, as the off-shell vertex does.
  bool levels_off;
  /// The number of harmonics that may be as large as the first; those are kept at every node.
  int leading;
};

/// Amplitudes Ψ are vectors in a Layout. Krylov methods see them `scaled`, so that the
/// operator is nearly symmetric and a plain length measures what matters.
class System {
 public:
  /// `smooth` fades the upper harmonics out rather than cutting them off.
  System(const Problem& problem, Grid grid, const Basis& basis, double depth, bool smooth);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  [[nodiscard]] int size() const { return static_cast<int>(scales_.size()); }
  [[nodiscard]] const Basis& basis() const { return basis_; }

  /// The cost of one application of the operator, and of all so far, in entries of the kernel.
  [[nodiscard]] double cost() const {
    return double(basis_.size) * grid_.stride *
           (grid_.size * double(problem_.model.exchanges.size()) + 2 * basis_.size);
  }
  [[nodiscard]] double work() const { return applications_ * cost(); }

  /// K G₀ on scaled vectors.
  [[nodiscard]] Operator action() const;
  [[nodiscard]] SplitArray scaled(SplitArray amplitude) const;
  [[nodiscard]] SplitArray unscaled(SplitArray vector) const;

  /// χ = r³ dr G₀ Ψ, so that an integral over the loop momentum is `bilinear` with it.
  [[nodiscard]] SplitArray weighed(const SplitArray& amplitude) const;

  /// The kernel with one leg on shell.
  [[nodiscard]] const SplitArray& on_shell_source() const { return on_shell_source_; }

  /// A rough guess of the ground state, with a share of all that could be dominant instead.
  [[nodiscard]] SplitArray ground_state_guess() const;

  /// An amplitude, for another grid of the same route, and back.
  [[nodiscard]] Seed to_seed(SplitArray amplitude) const {
    return {grid_.panels, layout_, std::move(amplitude)};
  }
  [[nodiscard]] std::optional<SplitArray> from_seed(const Seed& seed) const {
    return interpolate(seed, grid_, layout_);
  }

  /// The amplitude that is 1 everywhere, for l = 0.
  [[nodiscard]] SplitArray constant() const;

  /// The integral of χ with (1 - z²)^(l/2) / ((2 - z)(1 + x)), up to a positive factor.
  [[nodiscard]] Complex sign_probe(const SplitArray& weighed) const;

  /// The kernel from the nodes to `radius`: `by_harmonic` with χ, it gives (KG₀Ψ)_n(radius).
  [[nodiscard]] SplitArray row(Complex radius) const;

  /// `bilinear`, for each harmonic on its own and without the second sheet's node.
  [[nodiscard]] std::vector<Complex> by_harmonic(const SplitArray& a, const SplitArray& b) const;

  /// A vector's entry at the second sheet's node; 0 on the first sheet.
  [[nodiscard]] Complex at_pole(const SplitArray& vector) const {
    return problem_.second_sheet ? vector[layout_.size] : 0.0;
  }

 private:
  struct Ingredients;
  System(const Problem& problem, Grid& grid, const Basis& basis, bool smooth,
         const Ingredients& ingredients);
  /// Calls `visit(harmonic, node, index)` for every entry but the second sheet's.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (int n = 0; n < basis_.size; ++n) {
      const Layout::Span span = layout_.spans[n];
      for (int i = span.from; i < span.to; ++i) visit(n, i, span.base + i);
    }
  }
  void weigh(const SplitArray& amplitude, SplitArray& result) const;
  [[nodiscard]] SplitArray with_factors(const SplitArray& kernel,
                                        const std::vector<double>& angular) const;

  const Problem& problem_;
  Grid grid_;
  Basis basis_;
  double depth_;
  Kernel kernel_;
  Layout layout_;
  TwoBodyPropagator propagator_;
  std::vector<double> factors_;  ///< 2/(n + 1), times the fading
  Buffer<double> scales_;
  Buffer<double> inverse_scales_;
  Buffer<double> output_scales_;  ///< scales times factors
  SplitArray on_shell_source_;
  Complex pole_weight_ = 0;
  mutable int applications_ = 0;
  mutable SplitArray amplitude_;
  mutable SplitArray weighed_;
};

}  // namespace secondsheet::harmonic
