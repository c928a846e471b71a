#include "secondsheet/solvers/direct/z_grid.hpp"

namespace secondsheet::direct {
namespace {

// The `count` largest of the `order` Gauss nodes of the weight (1 - z²)^(l + 1/2), descending.
// From above, Newton's method on a polynomial with real roots falls monotonically to the largest;
// those already found are divided out.
std::vector<double> gauss_nodes(int order, int l, int count) {
  std::vector<double> roots;
  double z = 1;
  while (static_cast<int>(roots.size()) < count) {
    z -= 0.1 / ((order + l) * (order + l));
    for (int iteration = 0; iteration < 1000; ++iteration) {
      double previous = 1;
      double current = z;
      for (int n = 1; n < order; ++n) {
        const double next =
            z * current - n * (n + 2.0 * l + 1) / (4.0 * (n + l) * (n + l + 1)) * previous;
        previous = current;
        current = next;
      }
      double slope = order *
                     ((order + 2.0 * l + 1) / (2.0 * (order + l)) * previous - z * current) /
                     (1 - z * z);
      for (const double root : roots) slope -= current / (z - root);
      const double step = current / slope;
      z -= step;
      if (std::abs(step) < 1e-11) break;
    }
    roots.push_back(z);
  }
  return roots;
}

}  // namespace

std::vector<ZNode> plain_z_rule(int size) {
  const double step = pi / (size + 1);
  std::vector<ZNode> rule(size);
  for (int k = 0; k < size; ++k) rule[k] = z_node(step * (k - 0.5 * (size - 1)), step);
  return rule;
}

ZGrid::ZGrid(int size, int l, bool folded) : l_(l), folded_(folded), scales_(size, 1.0) {
  for (const double z : gauss_nodes(folded ? 2 * size : size, l, size)) {
    nodes_.push_back({z, std::sqrt((1 - z) * (1 + z)), 0});
    roots_.push_back(folded ? z * z : z);
  }
  std::vector<double> values(size);
  std::vector<double> norms(size);
  for (const ZNode& node : plain_z_rule(degree() + l + 1)) {
    cardinals(node.z, node.s, values.data());
    for (int j = 0; j < size; ++j) norms[j] += node.weight * values[j] * values[j];
  }
  for (int j = 0; j < size; ++j) {
    cardinals(nodes_[j].z, nodes_[j].s, values.data());
    nodes_[j].weight = norms[j] / (values[j] * values[j]);
    scales_[j] = std::copysign(1 / std::sqrt(norms[j]), values[j]);
  }
}

}  // namespace secondsheet::direct
