// The unknowns of an equation whose kernel joins the degrees n and n ± 2, as that of a gluon does.
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

/// The harmonics of all structures up to one degree. A vector is [component][node].
struct Components {
  Components(const std::vector<Structure>& structures, int top);

  /// The number of a component, or -1 if there is no such one.
  [[nodiscard]] int find(int structure, int degree) const;

  /// Σ_n φ_n(z) x_an for each structure a, from the entries of one node of a vector.
  [[nodiscard]] std::vector<Complex> sum(const SplitArray& x, int node, double z) const;

  std::vector<Basis> bases;
  std::vector<int> starts;  ///< of each structure
  int count = 0;
  int top;
};

/// The nodes of a grid by increasing |r|, so that each degree has only the first so many.
struct Mesh {
  struct Node {
    Complex radius;
    Complex weight;  ///< r³ dr
    int top = 0;     ///< its highest degree
    std::uint64_t flips = 0;
  };

  /// The `extra` nodes come first. The degrees are yet to be set.
  explicit Mesh(Grid nodes_on_path, std::vector<Node> extra = {});

  /// Degrees above `least` are dropped where they have fallen below
  /// exp(-depth).
  Mesh(Grid nodes_on_path, const Singularities& singularities, std::vector<Node> extra, int least,
       int top, double depth);

  Grid grid;
  std::vector<Node> nodes;
  std::vector<int> places;  ///< of each node of the grid among `nodes`
  int extras;
  int stride;
};

}  // namespace secondsheet::harmonic
