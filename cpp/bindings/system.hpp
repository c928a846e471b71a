// Any system, as the loop over points sees it.
#pragma once

#include <vector>

#include "secondsheet/solvers/request.hpp"

namespace secondsheet::bindings {

class System {
 public:
  virtual ~System() = default;
  [[nodiscard]] virtual std::size_t value_count(const Request& request,
                                                const Point& point) const = 0;
  [[nodiscard]] virtual std::vector<Estimate> solve(const Request& request,
                                                    const Point& point) const = 0;
};

}  // namespace secondsheet::bindings
