// The operator K G₀ at one energy, on one grid and basis:
//   (KG₀Ψ)_an(R) = Σ_b C_ab 2/(n + 1) ∫ dr r³ k_n(R, r) Σ_b'n' G_bn,b'n'(r) Ψ_b'n'(r).
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/solvers/discretisation.hpp"
#include "secondsheet/solvers/harmonic/force.hpp"
#include "secondsheet/solvers/harmonic/propagator.hpp"
#include "secondsheet/solvers/harmonic/seed.hpp"

namespace secondsheet::harmonic {

/// What a LadderOperator discretises.
struct Problem {
  const Equation& equation;
  const Outline& outline;
  const std::vector<Course>& courses;
  /// Another sheet differs from the first by the residues at r = p. With this set, each external
  /// state is one more node, after all others, at which the value is the on-shell one.
  bool second_sheet;
  /// The share of the result that comes from beyond r falls as r^-falloff.
  double falloff;
  /// Whether the solution tends to a constant at infinity, as the off-shell vertex does.
  bool levels_off;
  /// The number of harmonics that may be as large as the first; those are kept at every node.
  int leading;
  /// As in `Demand`.
  double caution = 1;
  /// If set, the courses are those of this equation at a nearby energy, whose kernel is shared.
  const Equation* nearby = nullptr;
  /// Whether every harmonic is kept at every node, as the `leading` ones are.
  bool full = false;
};

/// Amplitudes Ψ are vectors with a Layout for each structure. Krylov methods see them `scaled`, so
/// that the operator is nearly symmetric and a plain length measures what matters.
class LadderOperator : public Discretisation {
 public:
  /// The share `faded` of the harmonics is faded out, rather than cutting the sum off.
  LadderOperator(const Problem& problem, Grid grid, const std::vector<Basis>& bases, double depth,
                 double faded);

  [[nodiscard]] int size() const override { return static_cast<int>(scales_.size()); }
  [[nodiscard]] Operator action() const override;
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override {
    return unscaled(weighed(unscaled(vector)));
  }
  [[nodiscard]] std::vector<double> by_harmonic(const SplitArray& dual,
                                                const SplitArray& vector) const override;
  [[nodiscard]] double by_radius(const SplitArray& dual, const SplitArray& vector) const override;
  [[nodiscard]] Spectrum spectrum(int count) const override;
  [[nodiscard]] Readings amplitudes(const Request& request, const Point& point,
                                    double tolerance) const override;
  [[nodiscard]] Sources sources(const Request& request) const override;
  [[nodiscard]] Elements elements(const Solvable& force,
                                  const std::vector<SplitArray>& solutions) const override;
  [[nodiscard]] std::optional<SplitArray> ground_state_guess() const override;
  [[nodiscard]] std::any to_seed(const SplitArray& vector) const override {
    return Seed{grid_.panels, layout_, structures(), unscaled(vector)};
  }
  [[nodiscard]] std::optional<SplitArray> from_seed(const std::any& seed) const override;
  [[nodiscard]] double cost() const override;
  [[nodiscard]] double work() const override {
    // A kernel from quadrature takes as long to fill as to apply a thousand times.
    return (applications_ + (problem_.outline.continued ? 0 : 1000 + 10 * harmonics())) * cost();
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const std::vector<Basis>& bases() const { return bases_; }
  [[nodiscard]] int harmonics() const { return bases_[0].size; }

  [[nodiscard]] SplitArray scaled(SplitArray amplitude) const;
  [[nodiscard]] SplitArray unscaled(SplitArray vector) const;

  /// χ = r³ dr G₀ Ψ, so that an integral over the loop momentum is `bilinear` with it.
  [[nodiscard]] SplitArray weighed(const SplitArray& amplitude) const;

  /// The kernel with one leg in an external state.
  [[nodiscard]] const SplitArray& on_shell_source(int external) const {
    return on_shell_sources_[external];
  }

  /// The amplitude that is 1 everywhere in the first structure, which has l = 0.
  [[nodiscard]] SplitArray constant() const;

  /// The integral of the first structure of χ with (1 - z²)^(l/2) / ((2 - z)(1 + x)), up to a
  /// positive factor. Channels enter with unlike weights, so that no symmetry makes it vanish.
  [[nodiscard]] Complex sign_probe(const SplitArray& weighed) const;

  /// The plain terms from the nodes to a channel's `radius`: `terms_of` it and χ are their part of
  /// (KG₀Ψ)_n(radius).
  [[nodiscard]] SplitArray row(int channel, Complex radius) const;

  /// The part of the terms with derivatives in the same.
  [[nodiscard]] std::vector<Complex> derivative_terms(const SplitArray& weighed, int channel,
                                                      Complex radius) const;

  /// The part of the separable terms in KG₀Ψ, as the factor on the v of each.
  [[nodiscard]] std::vector<Complex> separable_terms(const SplitArray& weighed) const;

  /// `bilinear`, for each harmonic of each structure on its own, and without the external nodes.
  [[nodiscard]] std::vector<Complex> terms_of(const SplitArray& a, const SplitArray& b) const;

  /// The modulus of each harmonic's sum of such terms, or `apart` times the sum of their moduli if
  /// that is more.
  [[nodiscard]] std::vector<double> sizes_of(const std::vector<Complex>& terms, double apart) const;

  /// A vector's entry at an external state's node; 0 on the first sheet.
  [[nodiscard]] Complex at_pole(const SplitArray& vector, int external) const {
    return problem_.second_sheet ? vector[poles_ + external] : 0.0;
  }

 private:
  struct Ingredients;
  LadderOperator(const Problem& problem, Grid& grid, const std::vector<Basis>& bases, double faded,
                 Ingredients&& ingredients);
  [[nodiscard]] int structures() const { return static_cast<int>(bases_.size()); }
  void weigh(const SplitArray& amplitude, SplitArray& result) const;
  [[nodiscard]] int outer_nodes() const;
  void add_outer_nodes(const Ingredients& ingredients);

  const Problem& problem_;
  Grid grid_;
  std::vector<Basis> bases_;
  Demand demand_;
  std::shared_ptr<const KernelMatrix> kernel_;
  Layout layout_;
  /// The place of the first entry that has no radial node. Those of the external states come first
  /// if the sheet is another, and then those of the bare poles that are states.
  int poles_;
  TwoBodyPropagator propagator_;
  std::vector<double> factors_;  ///< 2/(n + 1), times the fading
  Space space_;
  Force force_;
  Buffer<double> scales_;
  Buffer<double> inverse_scales_;
  Buffer<double> output_scales_;  ///< scales times factors
  std::vector<SplitArray> on_shell_sources_;
  std::vector<Complex> pole_weights_;     ///< G at each entry from `poles_` on
  std::vector<SplitArray> pole_columns_;  ///< the kernel from each of those
  mutable int applications_ = 0;
  mutable SplitArray amplitude_;
  mutable SplitArray weighed_;
};

}  // namespace secondsheet::harmonic
