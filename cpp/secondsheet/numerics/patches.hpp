// Two costly entire functions, as Taylor series on the squares of a grid, made as they are needed.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <shared_mutex>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// Several threads may use it at once.
class Patches {
 public:
  using Values = std::array<Complex, 2>;
  using Function = std::function<std::vector<Values>(const std::vector<Complex>&)>;

  /// The result is exact to rounding if the functions change by at most e⁴ over a `side`.
  Patches(Function function, double side) : function_(std::move(function)), side_(side) {}

  [[nodiscard]] Values at(Complex z) const;
  [[nodiscard]] Values slopes_at(Complex z) const;

 private:
  static constexpr int terms = 28;
  struct Series {
    Complex centre;
    std::array<Values, terms> coefficients;  ///< of powers of (z - centre)/side
  };
  [[nodiscard]] const Series& series_at(Complex z) const;

  Function function_;
  double side_;
  mutable std::shared_mutex mutex_;
  mutable std::map<std::pair<long, long>, Series> known_;
};

}  // namespace secondsheet
