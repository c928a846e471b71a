#include "secondsheet/systems/quarks/algebra.hpp"

#include <algorithm>
#include <numeric>

#include "secondsheet/systems/fermions/dirac.hpp"

namespace secondsheet::quarks {

// The structures come by increasing l.
Algebra::Algebra(int j, int parity, int conjugation) {
  const fermions::DiracAlgebra dirac = fermions::pair_algebra(j, parity);
  const int size = static_cast<int>(dirac.structures.size());
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return dirac.structures[a].l < dirac.structures[b].l; });
  for (const int index : order) {
    const fermions::DiracStructure& own = dirac.structures[index];
    structures.push_back({own.l, conjugation * own.conjugation});
    names.push_back(own.name);
    traces.push_back(-own.couplings[static_cast<int>(fermions::Coupling::vector)]);
  }
  for (int side = 0; side < 2; ++side) {
    for (int spatial = 0; spatial < 2; ++spatial) {
      for (int at = 0; at < size * size; ++at) {
        const double entry = dirac.sides[side][spatial][order[at / size] * size + order[at % size]];
        if (entry != 0)
          sides[side].push_back({at / size, at % size, entry, 0, 1 - spatial, spatial});
      }
    }
  }
}

int Algebra::find(const std::string& name) const {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

}  // namespace secondsheet::quarks
