// The kernel between the nodes, which is diagonal in the harmonics: Σ_terms C k_n(R, r).
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "secondsheet/solvers/harmonic/demand.hpp"
#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"

namespace secondsheet::harmonic {

/// Only r ≤ R is stored, and on a real path only real parts. For a simple pole and one structure
/// it is just the first harmonic and the factor to the next, so the matrix stays in cache.
class KernelMatrix {
 public:
  KernelMatrix(const std::vector<Term>& terms, const Grid& grid, const std::vector<Basis>& bases,
               const Demand& demand);

  /// y_an(R_i) = Σ_j C k_n(R_i, r_j) x_an(r_j), where x includes the weights. Each structure takes
  /// `layout.size` entries.
  void apply(const Layout& layout, SplitView<const double> x, SplitView<double> y) const;

  /// How many harmonics the layout must have, for each group of lanes.
  [[nodiscard]] const Buffer<int>& harmonics_used() const { return harmonics_used_; }

  [[nodiscard]] std::size_t bytes() const;

  /// Whether a term is stored harmonic by harmonic.
  static bool is_tabulated(const Term& term, std::size_t structures) {
    return structures > 1 || !term.kernel->outline().simple;
  }

  /// The most tables for each harmonic, if those have this `step` in degree.
  static int tables_for(const Equation& equation, int step);

 private:
  using Terms = std::vector<const Term*>;
  struct NearRow {
    int node;
    int harmonics;
  };
  /// What product integration adds in the columns of one panel.
  struct Corrections {
    int first;
    int width;
    Buffer<NearRow> rows;
    SplitArray entries;  ///< [row][degree][width]
  };
  /// One term, or the sum of the tabulated ones. It has tiles of four by four nodes, row by row, up
  /// to the diagonal ones, which are halved.
  struct Block {
    explicit Block(Spread degrees) : places(std::move(degrees)) {}

    Spread places;      ///< of each structure's harmonics among the tables of a row
    SplitArray values;  ///< [row of tiles][tile], or [row of tiles][table][tile] if it is tabulated
    SplitArray steps;   ///< empty if it is tabulated
    Buffer<int> harmonics;                    ///< of each tile; it does not fall along a row
    std::vector<std::array<int, 2>> columns;  ///< of each row: its first and last coupled tile
    std::vector<Corrections> corrections;
    std::vector<double> weights;  ///< of the structures; empty if the tables hold them
    std::vector<double> signs;    ///< of the harmonics, if the term is crossed
  };

  template <class Entry>
  void add_block(const Terms& terms, const Grid& grid, const Basis& basis, const Demand& demand);
  template <class Entry>
  void find_harmonics(const Outline& outline, const Demand& demand, int step, Block& block,
                      Buffer<double>& diagonal_falls);
  template <class Entry>
  void finish_row(const Term& term, const Grid& grid, int group, SplitView<double> row) const;
  template <class Entry>
  void add_to_sum(const Block& block, const Term& term, double factor, int harmonics, int length,
                  SplitView<const double> own, SplitView<double> sum) const;
  [[nodiscard]] Buffer<double> depths_for(const Outline& outline, const Grid& grid,
                                          const Demand& demand) const;
  template <class Entry>
  void add_corrections(const Terms& terms, const Grid& grid, const Demand& demand,
                       const Buffer<double>& diagonal_falls, Block& block);
  template <class Entry>
  void accumulate(const Block& block, const Layout& layout, SplitView<const double> x,
                  SplitView<double> y, SplitView<double> scratch) const;

  int groups_;  ///< of lanes
  bool real_;
  Spread spread_;
  std::vector<Block> blocks_;
  Buffer<int> harmonics_used_;
};

/// The squared factor from one harmonic of a kernel to the next is at most about this, if it is
/// `fall` for a simple pole of the same range.
inline Lanes bound_on_fall(int step, const Lanes& fall) {
  const Lanes minus_doubled = fall * broadcast(step == 2 ? -16.0 : -4.0);
  return larger(fall, Lanes{} - larger(broadcast(-1.0), minus_doubled));
}

}  // namespace secondsheet::harmonic
