// Several pairs of scalars that turn into each other by ladder exchanges, in units of m.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::channels {

/// Each list has channels by their numbers, from 0.
struct Selection {
  std::vector<int> crossed = {};  ///< the sheet lies across the cuts of these
  std::vector<int> wanted = {};   ///< the rows and columns of the matrix f
};

class CoupledChannels {
 public:
  /// Each of the `terms` has a symmetric matrix between the channels.
  CoupledChannels(std::vector<std::array<double, 2>> masses, std::vector<Term> terms);

  [[nodiscard]] static std::size_t value_count(const Selection& selection, const Request& request,
                                               const Point& point = {});

  /// The eigenvalues, an eigenfunction as [angle][wanted], or the partial waves and their parts as
  /// [coupling][wanted][wanted]. The request's `sheet` plays no part. An eigenfunction shares the
  /// total momentum in the ratio of the lightest channel's masses.
  [[nodiscard]] std::vector<Estimate> solve(const Selection& selection, const Request& request,
                                            const Point& point) const;

 private:
  [[nodiscard]] Equation equation_at(const std::vector<int>& on_shell, const Request& request,
                                     Complex sqrt_t) const;
  [[nodiscard]] std::vector<Estimate> solve_in_quadrant(Selection selection, const Request& request,
                                                        const Point& point) const;

  std::vector<std::array<double, 2>> masses_;
  std::vector<Term> terms_;
};

}  // namespace secondsheet::channels
