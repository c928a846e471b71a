// The quark of an entire interaction. Its A and B are entire too, and one more iteration of its
// equation gives them anywhere.
#pragma once

#include "secondsheet/numerics/patches.hpp"
#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::quarks {

class Continuation : public Continued {
 public:
  /// `range` is the kernel's. Throws Inaccessible if the first pole is out of reach.
  Continuation(ShiftedQuark frame, double range);

  [[nodiscard]] Sigma at(Complex p_squared) const override;

  /// At least the first `count` poles, and their conjugates. Throws Inaccessible if rounding hides
  /// them.
  [[nodiscard]] std::vector<QuarkPole> first_poles(int count) const;

  /// The relative error from rounding at this Im p, where the kernel has grown.
  [[nodiscard]] double noise_at(double height) const;

 private:
  [[nodiscard]] int count_below(double height) const;
  [[nodiscard]] std::vector<QuarkPole> poles_below(double height) const;
  [[nodiscard]] std::optional<QuarkPole> polish(Complex p, int sign, double height) const;
  [[nodiscard]] double highest() const;

  ShiftedQuark frame_;
  double range_;
  Patches patches_;  ///< A and B, as functions of p
};

}  // namespace secondsheet::quarks
