// How much each radial node matters to the result, and so how many harmonics it needs.
#pragma once

#include "secondsheet/numerics/buffer.hpp"
#include "secondsheet/numerics/rough_log.hpp"

namespace secondsheet::harmonic {

/// Harmonic n of the double integral goes as (u(R) h(R, r) u(r))^n, with u the ratio of G₀Ψ and h
/// that of the kernel. Away from R ≈ r ≈ m that falls quickly, and the upper harmonics are dropped.
struct Demand {
  double depth;           ///< terms below exp(-depth) of the result are dropped
  int leading;            ///< the number of harmonics that may be as large as the first
  int available;          ///< the size of the basis
  bool levels_off;        ///< whether Ψ tends to a constant at infinity
  Buffer<double> shares;  ///< ln of the share of the result that comes from near each node
  Buffer<double> falls;   ///< the squared factor of G₀Ψ from one harmonic to the next, by node
  double caution = 1;     ///< a factor on the number of harmonics that follows from those

  /// The number of harmonics of a term that starts at exp(`share`) and has the squared factor
  /// `fall`.
  [[nodiscard]] int harmonics(double share, double fall) const {
    if (leading >= available || !(fall < 1)) return available;
    const double more = caution * (depth + share) / (-0.5 * rough_log(fall));
    return more < available - leading ? leading + static_cast<int>(more > 0 ? more : 0) : available;
  }
};

}  // namespace secondsheet::harmonic
