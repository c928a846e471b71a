// The Faddeev equation λΓ₃ = V S₁S₂ (Γ₁ + Γ₂ + Γ₃) up to one degree, at any mass.
//
// With the cycle C and the projector Π onto even states, one step is V C S₃ C S₃ (1 + 2ΠC).
#pragma once

#include "secondsheet/solvers/eigenstates.hpp"
#include "secondsheet/systems/three_body/cycle.hpp"
#include "secondsheet/systems/three_body/pair_force.hpp"
#include "secondsheet/systems/three_body/spectator.hpp"

namespace secondsheet::three_body {

/// What one solve may take.
inline constexpr double max_bytes = 2e9;

/// Γ is interpolated as a polynomial in t times this power of 1 - t.
inline constexpr int amplitude_falloff = 1;

/// The Krylov space of a solve has outgrown that.
class OutOfMemory : public Inaccessible {
 public:
  using Inaccessible::Inaccessible;
};

struct Sizes {
  int degree;
  int nodes;
  double scale;  ///< of the hyperradius
};

/// A vector is Γ₃, as [node][even entry]. Its overlap is a third of ∫ d⁴q d⁴k₃/(2π)⁸ Γ̄ S₁S₂S₃ Γ,
/// for the whole Γ.
class Faddeev : public Discretisation {
 public:
  /// The `constituents` must outlive it.
  Faddeev(const Numbers& numbers, const Constituents& constituents, Cycles& cycles, Sizes sizes,
          int threads);

  /// About what a solve for so many states takes, without allocating it.
  static double bytes(const Numbers& numbers, Sizes sizes, int count, bool real);

  /// √t = iM/2, in the upper right quadrant.
  void move_to(Complex sqrt_t, double depth);

  [[nodiscard]] const States& states() const { return states_; }
  [[nodiscard]] const Hyperradii& radii() const { return radii_; }
  [[nodiscard]] const Propagators& propagators() const { return propagators_; }

  /// Γ₃ at one node, or the `whole` Γ.
  [[nodiscard]] Slice amplitude(const SplitArray& vector, int node, bool whole) const;

  /// The parts of a vector's overlap with itself that have the total orbital 0, 1, 2 and 3.
  [[nodiscard]] std::array<Complex, 4> by_orbital(const SplitArray& vector) const;

  /// At a real mass it is the real part of the vector plus `sign` times the imaginary one.
  [[nodiscard]] std::any seed_of(const SplitArray& vector, double sign) const;

  [[nodiscard]] int size() const override { return static_cast<int>(stride_) * radii_.size(); }
  [[nodiscard]] Operator action() const override;
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override;
  [[nodiscard]] Spectrum spectrum(int count) const override;
  [[nodiscard]] std::any to_seed(const SplitArray& vector) const override {
    return seed_of(vector, 1);
  }
  [[nodiscard]] std::optional<SplitArray> from_seed(const std::any& seed) const override;

 private:
  /// Multiplies a whole Γ by S₁S₂, and by S₃ too if `all`.
  void propagate(int node, Slice& slice, bool all) const;
  /// S₁S₂Γ, and with `all` S₁S₂S₃Γ, on the even entries; and whether it is complex.
  [[nodiscard]] std::pair<SplitArray, bool> wave(const SplitArray& vector, bool all) const;
  [[nodiscard]] bool is_complex(const SplitArray& vector, int node) const;
  /// The weight of an overlap, with the sign of the conjugate amplitude.
  [[nodiscard]] double weight(int node, int degree) const;

  const Constituents& constituents_;
  int threads_;
  States states_;
  Hyperradii radii_;
  std::size_t stride_;
  std::vector<double> scales_;    ///< a vector is Γ₃ times these, at each node
  std::unique_ptr<Cycle> cycle_;  ///< like the next, it is made while the force is filled
  std::unique_ptr<Spectator> spectator_;
  PairForce force_;
  Propagators propagators_;
  bool real_ = true;
};

}  // namespace secondsheet::three_body
