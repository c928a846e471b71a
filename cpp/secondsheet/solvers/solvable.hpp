// One wave of any system, as a loop over energies sees it.
#pragma once

#include <stdexcept>
#include <vector>

#include "secondsheet/solvers/request.hpp"

namespace secondsheet {

struct Equation;

/// Its methods may be called from several threads at once.
class Solvable {
 public:
  virtual ~Solvable() = default;

  /// The number of values that `solve` returns.
  [[nodiscard]] virtual std::size_t value_count(const Request& request,
                                                const Point& point) const = 0;

  /// Throws Inaccessible for a point out of reach.
  [[nodiscard]] virtual std::vector<Estimate> solve(const Request& request,
                                                    const Point& point) const = 0;

  /// Puts its own kernel in place of that of an equation of the same particles and wave.
  virtual void put_kernel(Equation& /*equation*/) const {
    throw std::invalid_argument("this system cannot be a variation of another");
  }
};

}  // namespace secondsheet
