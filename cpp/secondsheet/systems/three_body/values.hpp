// The amplitude of three particles at single momenta.
#pragma once

#include "secondsheet/systems/three_body/faddeev.hpp"

namespace secondsheet::three_body {

using Momentum = std::array<double, 4>;

class AmplitudeValues {
 public:
  /// Γ₃ of a vector, or the `whole` Γ. The `equation` must outlive it.
  AmplitudeValues(const Faddeev& equation, const SplitArray& vector, bool whole);

  /// With J_z = J, as [flavour][α][β][γ]. A Dirac index counts the spin first, and then upper and
  /// lower. Scalars have one value.
  [[nodiscard]] std::vector<Complex> at(const Momentum& first, const Momentum& second) const;

  /// The factors of the `resting_entries`, where the pair has no relative momentum, and k₃ has this
  /// length and this cosine with P.
  [[nodiscard]] std::vector<Complex> at_resting_pair(double length, double z) const;

 private:
  /// ⟨lx mx, ly my, spins | channel⟩.
  struct Coupling {
    int mx;
    int my;
    int spins;
    double factor;
  };
  /// As [channel][flavour][lane], for |x|, |y| and their cosines with P.
  [[nodiscard]] std::vector<Complex> factors(double x, double y, double z_x, double z_y) const;
  [[nodiscard]] std::vector<Coupling> couplings_of(const Channel& channel) const;

  const Faddeev& equation_;
  const States& states_;
  std::vector<Slice> slices_;
  std::vector<std::vector<Coupling>> couplings_;
};

/// The entries with lx = 0 that are even, each as its channel and its place in the row.
std::vector<std::array<int, 2>> resting_entries(const States& states);

}  // namespace secondsheet::three_body
