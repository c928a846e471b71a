// Γ → χ = S(k + q₁e₄) Γ S(k - q₂e₄), for propagators that are known by their values.
#pragma once

#include <vector>

#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::quarks {

/// A point at which two poles are both on shell. Another sheet differs from the first by the
/// integrand there, times the `weight`.
struct OnShellPoint {
  Complex radius;
  Complex z;
  double height;  ///< the length of the imaginary part of the relative momentum
  Complex weight;
  std::array<QuarkPole, 2> poles;
};

class Pair {
 public:
  /// `grid` and `algebra` must outlive it.
  Pair(const GluonGrid& grid, const Algebra& algebra);

  [[nodiscard]] const harmonic::Components& components() const { return components_; }

  /// Starts afresh, with the values on the rule's own nodes.
  void sample(std::array<Samples, 2> samples);

  /// Makes each of the first poles a node too, as many of them as the `needs` list.
  void add_poles(const std::array<const Continued*, 2>& quarks, const GridNeeds& needs,
                 const Kinematics& kinematics, double furthest);

  /// At one of the mesh's extra nodes.
  void add_on_shell(int node, const OnShellPoint& point, const Kinematics& kinematics);

  [[nodiscard]] SplitArray apply(const SplitArray& amplitude) const;

  /// Factors s, one for each entry, such that r³ dr times the matrix is about s s' in size.
  [[nodiscard]] Buffer<double> scales() const;

 private:
  /// One more node in z at each radius.
  struct Extra {
    SplitArray harmonics;            ///< [component][node]
    std::array<Samples, 2> samples;  ///< the first includes the weight
  };
  [[nodiscard]] Extra blank() const;
  void set(Extra& extra, int node, Complex z, const std::array<Sigma, 2>& sigmas, Complex weight,
           const Kinematics& kinematics) const;
  [[nodiscard]] SplitArray multiplied(const SplitArray& values,
                                      const std::array<Samples, 2>& samples) const;

  const GluonGrid& grid_;
  const Algebra& algebra_;
  bool folded_;
  harmonic::Components components_;
  harmonic::AngularRule rule_;
  std::array<Samples, 2> samples_;
  std::vector<Extra> extras_;
};

/// The samples of the same quark at the opposite shift.
Samples mirrored(const Samples& samples, int angles);

}  // namespace secondsheet::quarks
