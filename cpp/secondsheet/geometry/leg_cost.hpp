// What a piece of path costs a solver, roughly as the logarithm of its work.
#pragma once

#include <vector>

#include "secondsheet/geometry/corridor.hpp"
#include "secondsheet/geometry/path.hpp"

namespace secondsheet {

/// A cost is infinite if the leg misses a gate, or if Re r or |r| decreases along it.
class LegCost {
 public:
  LegCost(const std::vector<Cut>& cuts, const Corridor& corridor);

  [[nodiscard]] double of(const Segment& leg) const;

  /// Of the horizontal ray from `start` to infinity.
  [[nodiscard]] double of_ray(Complex start) const;

 private:
  struct Pole {  // z₀ = slope r + residue / r
    Complex slope;
    Complex residue;
  };
  struct Opening {
    Gate gate;
    Complex low;  // unit vectors
    Complex high;
  };

  /// The least ellipse axis of z₀ at the gates that the leg crosses; 0 if it misses one.
  [[nodiscard]] double axis_at_gates(const Segment& leg) const;
  [[nodiscard]] double axis_at(Complex r, int cut) const;
  [[nodiscard]] double branch_point_cost(const Segment& leg) const;

  std::vector<Pole> poles_;
  std::vector<Complex> branch_points_;
  std::vector<Complex> log_branch_points_;
  std::vector<Opening> openings_;
  Complex axis_end_;
  double far_ = 0;
};

}  // namespace secondsheet
