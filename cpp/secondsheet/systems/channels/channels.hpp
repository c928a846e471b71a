// Several pairs that turn into each other by ladder exchanges, in units of m. They are scalars, or
// each is a fermion and a scalar.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/forces/forces.hpp"

namespace secondsheet::channels {

/// Each list has channels by their numbers, from 0.
struct Selection {
  std::vector<int> crossed = {};  ///< the sheet lies across the cuts of these
  std::vector<int> wanted = {};   ///< the rows and columns of the matrix f
};

class CoupledChannels {
 public:
  /// Each of the `terms` has a symmetric matrix between the channels, and so has each exchange
  /// of the `forces`. With a `spinor_algebra`, the first particle of each pair is a fermion, and
  /// the wave is that algebra's.
  CoupledChannels(std::vector<std::array<double, 2>> masses, std::vector<Term> terms,
                  forces::Forces forces = {},
                  std::optional<fermions::DiracAlgebra> spinors = std::nullopt);

  /// How many values an eigenfunction has for each that `value_count` gives.
  [[nodiscard]] std::size_t structures() const {
    return spinors_ ? spinors_->structures.size() : 1;
  }

  [[nodiscard]] static std::size_t value_count(const Selection& selection, const Request& request,
                                               const Point& point = {});

  /// The eigenvalues, an eigenfunction as [angle][wanted][structure], or the partial waves and
  /// their parts as [coupling][wanted][wanted]. The request's `sheet` plays no part. An
  /// eigenfunction shares the total momentum in the ratio of the lightest channel's masses.
  [[nodiscard]] std::vector<Estimate> solve(const Selection& selection, const Request& request,
                                            const Point& point) const;

  /// As for a `Solvable`.
  void put_kernel(Equation& equation) const {
    forces_.put(terms_, spinors_ ? &*spinors_ : nullptr, equation);
  }

 private:
  [[nodiscard]] Equation equation_at(const std::vector<int>& on_shell, const Request& request,
                                     Complex sqrt_t) const;
  [[nodiscard]] std::vector<Estimate> solve_in_quadrant(Selection selection, const Request& request,
                                                        const Point& point) const;

  std::vector<std::array<double, 2>> masses_;
  std::vector<Term> terms_;
  forces::Forces forces_;
  std::optional<fermions::DiracAlgebra> spinors_;
};

}  // namespace secondsheet::channels
