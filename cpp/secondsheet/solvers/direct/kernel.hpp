// The ladder kernel between two radii, as a small matrix on the z grid.
#pragma once

#include <map>
#include <vector>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/direct/z_grid.hpp"
#include "secondsheet/solvers/equation.hpp"

namespace secondsheet::direct {

/// Σ strength · k_l(R, Z; r, z), which is the kernel over 16π²c.
class Kernel {
 public:
  Kernel(const std::vector<Term>& terms, const ZGrid& grid);

  /// Writes the coefficient of L_i(Z) in ∫ dz √(1 - z²) K(R, Z; r, z) L_j(z) at [i + size · j],
  /// to about exp(-depth).
  void block(Complex outer, Complex inner, double depth, Complex* result);

  /// K(R, Z; p, 0) at each node Z, for a leg that is on shell.
  std::vector<Complex> leg(Complex outer, Complex momentum, const std::vector<ZNode>& nodes,
                           double depth);
  /// The same at one complex Z.
  [[nodiscard]] Complex leg(Complex outer, Complex momentum, Complex z, Complex s) const;

  /// The work done so far, in units of one k_0.
  [[nodiscard]] double work() const { return work_; }

 private:
  // A rule in z for some rows i, and what the integrand needs at its nodes k.
  struct Table {
    int first_row;
    int rows;
    std::size_t nodes;
    std::vector<double> gaps;       // [i][k]
    std::vector<double> sines;      // [i][k]
    std::vector<double> cardinals;  // [j][k], times the weight
  };

  [[nodiscard]] Table tabulate(const std::vector<ZNode>& rule, int first_row, int rows) const;
  const Table& plain_table(int nodes);
  [[nodiscard]] std::vector<ZNode> rule_around_peak(int row, double depth) const;
  void project(const Term& term, Complex outer, Complex inner, const std::vector<double>& gaps,
               const std::vector<double>& sines, double depth);
  void add(const Table& table, Complex outer, Complex inner, const Term& term, double depth,
           Complex* result);

  const std::vector<Term>& terms_;
  const ZGrid& grid_;
  std::vector<Complex> angles_;  ///< at which the term in hand is singular
  SplitArray waves_;
  std::map<int, Table> plain_tables_;
  double work_ = 0;
};

}  // namespace secondsheet::direct
