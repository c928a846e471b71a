// One wave of any system, as a loop over energies sees it.
#pragma once

#include <vector>

#include "secondsheet/solvers/request.hpp"

namespace secondsheet {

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
};

}  // namespace secondsheet
