// Functions of one real variable, as polynomials on the Gauss nodes of several panels.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::schwinger {

inline constexpr int max_order = 32;

struct Panel {
  double from;
  double to;
  int first;  ///< the index of its first node
  int order;
};

/// The weights that give a function's value at one point from those at the nodes of one panel.
struct Stencil {
  int first;
  int order;
  std::array<double, max_order> weights;

  [[nodiscard]] double of(const double* values) const {
    double sum = 0;
    for (int j = 0; j < order; ++j) sum += weights[j] * values[first + j];
    return sum;
  }
};

struct Panels {
  /// Appends a panel on the right.
  void add(double from, double to, int order);

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  /// A point outside is moved to the nearest end.
  [[nodiscard]] Stencil at(double point) const;
  /// The matrix that gives the integrals from the left end, or else the right one, to each node.
  [[nodiscard]] std::vector<double> integrals(bool from_left) const;

  std::vector<Panel> panels;
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// How to divide [0, 1] for a function with logarithms at both ends.
struct Grading {
  double depth;  ///< the error aimed at is exp(-depth)
  double gain;   ///< 1 to interpolate the function, and 2 to integrate it
  /// Nearer to an end than its `scales`, the function matters as this power of the distance.
  double power;
  std::array<double, 2> scales;
  std::vector<Complex> singularities;
  std::array<double, 2> outer_powers = {};  ///< the same further out, towards each end
};

Panels graded(const Grading& grading);

/// The zeros of a + bx + cx², or of the line if c = 0.
std::vector<Complex> zeros_of(double a, double b, double c);

}  // namespace secondsheet::schwinger
