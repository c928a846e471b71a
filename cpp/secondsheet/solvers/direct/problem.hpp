// What the direct solver is asked, which stays the same while its grid is refined.
#pragma once

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::direct {

/// The equation has one channel and one structure.
struct Problem {
  const Equation& equation;
  const Outline& outline;
  const Request& request;
  const Point& point;

  [[nodiscard]] const PropagatorPair& propagators() const {
    return equation.channels[0].propagators;
  }
  [[nodiscard]] const Kinematics& kinematics() const { return equation.channels[0].kinematics; }
  [[nodiscard]] int l() const { return equation.structures[0].l; }
  /// Whether only functions even in z are wanted.
  [[nodiscard]] bool folded() const { return equation.structures[0].parity > 0; }
};

}  // namespace secondsheet::direct
