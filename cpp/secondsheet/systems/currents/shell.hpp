// The angles at four neighbouring radii, with k = r (√(1 - z²) (√(1 - y²) n + y e₃) + z e₄).
#pragma once

#include <vector>

#include "secondsheet/systems/currents/shapes.hpp"

namespace secondsheet::currents {

/// Complex numbers at the four radii of a shell. Each entry has its real parts first.
class Packed {
 public:
  static constexpr int width = 2 * lane_count;

  void reset(std::size_t entries) { data_.assign(entries * width, 0.0); }
  [[nodiscard]] std::size_t size() const { return data_.size() / width; }
  [[nodiscard]] double* at(std::size_t i) { return data_.data() + i * width; }
  [[nodiscard]] const double* at(std::size_t i) const { return data_.data() + i * width; }
  ComplexLanes operator[](std::size_t i) const { return {load(at(i)), load(at(i) + lane_count)}; }
  void set(std::size_t i, const ComplexLanes& z) {
    store(at(i), z.re);
    store(at(i) + lane_count, z.im);
  }
  [[nodiscard]] Complex get(std::size_t i, int lane) const {
    return {at(i)[lane], at(i)[lane_count + lane]};
  }
  void set(std::size_t i, int lane, Complex z) {
    at(i)[lane] = z.real();
    at(i)[lane_count + lane] = z.imag();
  }

 private:
  Buffer<double> data_;
};

struct ShellSizes {
  [[nodiscard]] int rows() const { return (top + 1) * (top + 2) / 2; }
  [[nodiscard]] int points() const { return z_order * y_order; }

  int top;  ///< the highest degree
  int z_order;
  int y_order;
};

/// Its harmonics are [row][structure], by l and then n. Its values are [point][structure].
class Shell : public ShellSizes {
 public:
  Shell(ShellSizes sizes, int first_node, int first_row);

  [[nodiscard]] int row(int l, int n) const { return l * (top + 1) - l * (l - 1) / 2 + n - l; }

  struct Direction {
    std::array<double, 3> unit;  ///< along e₄, e₃ and n
    double weight;               ///< √(1 - z²) dz dy
  };
  [[nodiscard]] const std::vector<Direction>& directions() const { return directions_; }

  void synthesise(const Shapes& shapes, const Packed& harmonics, Packed& values) const;
  void analyse(const Shapes& shapes, const Packed& values, Packed& harmonics) const;

  int node;   ///< the first of its four
  int start;  ///< the rows of all the shells before it

 private:
  std::vector<Direction> directions_;
  std::vector<double> z_synthesis_;                 ///< [z][row]
  std::vector<double> z_analysis_;                  ///< [row][z]
  std::array<std::vector<double>, 3> y_synthesis_;  ///< for each m, [y][l]
  std::array<std::vector<double>, 3> y_analysis_;   ///< for each m, [l][y]
};

/// The entries of a propagator at one point: its scalar part, and the factors of γ₄, γ₃ and n̸.
inline constexpr int propagator_parts = 4;

/// Multiplies values by the `propagator`, from the left if the `side` is 0, and else from the
/// right.
void propagate(const Shapes& shapes, int side, const Packed& propagator, Packed& values);

}  // namespace secondsheet::currents
