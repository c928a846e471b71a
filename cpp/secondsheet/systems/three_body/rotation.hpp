// The orbital part of f(1, 2, 3) → f(2, 3, 1), which turns x and y into each other by 120°.
//
// It is exp(2πT/3) with T = x·∂_y - y·∂_x, and keeps the degree, the total orbital L and its
// parity. It also commutes with O(4), so it falls into small blocks once nx and ny are coupled to a
// spin of O(4).
#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

namespace secondsheet::three_body {

/// A square matrix, row by row, between some of a list of states.
struct Block {
  std::vector<int> members;
  std::vector<double> matrix;
};

/// For one L and one parity. It keeps what one degree has in common with the next.
class Rotation {
 public:
  Rotation(int total_l, bool odd);
  Rotation(Rotation&&) noexcept;
  Rotation& operator=(Rotation&&) noexcept;
  ~Rotation();

  /// The (lx, ly) that two degrees allow, in rising order.
  [[nodiscard]] std::vector<std::array<int, 2>> orbitals(int nx, int ny) const;

  /// The orthogonal matrix from those to the states of definite O(4) spin, row by row.
  std::vector<double> coupling(int nx, int ny);

  /// Between those states of one degree, which come by nx + ny and then by nx.
  std::vector<Block> blocks(int degree);

 private:
  struct Known;

  int total_l_;
  bool odd_;
  std::unique_ptr<Known> known_;
};

}  // namespace secondsheet::three_body
