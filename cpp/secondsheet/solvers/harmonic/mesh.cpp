#include "secondsheet/solvers/harmonic/mesh.hpp"

#include <algorithm>
#include <numeric>

namespace secondsheet::harmonic {

Components::Components(const std::vector<Structure>& structures, int highest) : top(highest) {
  for (const Structure structure : structures) {
    const int step = structure.parity == 0 ? 1 : 2;
    const int odd = structure.parity < 0 ? 1 : 0;
    bases.push_back({structure.l, step, (top - structure.l - odd + step) / step, odd});
    starts.push_back(count);
    count += bases.back().size;
  }
}

int Components::find(int structure, int degree) const {
  if (structure >= static_cast<int>(bases.size())) return -1;
  const Basis& basis = bases[structure];
  const int above = degree - basis.degree(0);
  if (above < 0 || degree > top || above % basis.step != 0) return -1;
  return starts[structure] + above / basis.step;
}

std::vector<Complex> Components::sum(const SplitArray& x, int node, double z) const {
  const std::size_t stride = x.size() / count;
  std::vector<Complex> sums(bases.size());
  for (std::size_t s = 0; s < bases.size(); ++s) {
    const std::vector<double> values = bases[s].values(z);
    for (std::size_t n = 0; n < values.size(); ++n)
      sums[s] += values[n] * x[(starts[s] + n) * stride + node];
  }
  return sums;
}

Mesh::Mesh(Grid nodes_on_path, std::vector<Node> extra)
    : grid(std::move(nodes_on_path)),
      nodes(std::move(extra)),
      places(grid.size),
      extras(static_cast<int>(nodes.size())),
      stride(padded(extras + grid.size)) {
  std::vector<int> order(grid.size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [this](int a, int b) {
    return std::norm(grid.nodes[a]) < std::norm(grid.nodes[b]);
  });
  nodes.reserve(extras + grid.size);
  for (const int i : order) {
    places[i] = static_cast<int>(nodes.size());
    nodes.push_back({grid.nodes[i], grid.weights[i], 0, grid.flips.empty() ? 0 : grid.flips[i]});
  }
}

Mesh::Mesh(Grid nodes_on_path, const Singularities& singularities, std::vector<Node> extra,
           int least, int top, double depth)
    : Mesh(std::move(nodes_on_path), std::move(extra)) {
  for (int k = 0; k < extras; ++k) nodes[k].top = top;
  int needed = least;
  for (int k = extras + grid.size - 1; k >= extras; --k) {
    const Complex r = nodes[k].radius;
    const double decay = -std::log(singularities.ratios(r, nodes[k].flips).solution + 1e-300);
    const double own = depth - std::max(0.0, std::log(modulus(r) / singularities.outer_scale));
    const double degrees = least + own / std::max(decay, 1e-3);
    needed = std::max(needed, static_cast<int>(std::min<double>(degrees, top)));
    nodes[k].top = std::min(needed, top);
  }
  // The kernel has the degrees of the first node, and every solution has them all.
  nodes[0].top = top;
}

}  // namespace secondsheet::harmonic
