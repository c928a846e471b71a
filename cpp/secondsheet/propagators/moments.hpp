// The product of two propagators along a path, as a series D₁D₂ = Σ g_k(r) U_k(z).
#pragma once

#include <cstdint>
#include <vector>

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/propagators/kinematics.hpp"

namespace secondsheet {

/// The nodes of one path, in whole lanes.
struct PathNodes {
  SplitView<const double> radii;
  SplitView<const double> weights;
  int count;
  /// Null, or for each node a bit for each of `propagator_cuts`. It is set where the path has wound
  /// through the vertical cut of `expand_pole`, so that w is the reciprocal of that function's.
  const std::uint64_t* flips;
};

/// The product of two series Σ w^k U_k is Σ U_k (w₁^k + w₁^(k-1) w₂ + ... + w₂^k) / (1 - w₁w₂).
class Moments {
 public:
  Moments(const PropagatorPair& propagators, const Kinematics& kinematics, const PathNodes& nodes);

  /// The weight times g_k at one group of lanes, as [k][lane], for k = 0, step, ... below `terms`.
  /// A step of 2 needs a product that is even in z. For use inside `vectorised`.
  void sum(int node, int terms, int step, SplitView<double> coefficients) const {
    for (int k = 0; k < terms; k += step) coefficients.set(k * lane_count, ComplexLanes{});
    for (const SplitArray& pair : pairs_) {
      ComplexLanes sum = pair.view().lanes(node);
      ComplexLanes w1 = pair.view().lanes(count_ + node);
      ComplexLanes w2 = pair.view().lanes(2 * count_ + node);
      ComplexLanes added = sum * w2;
      if (step == 2) {
        added = added * (w1 + w2);
        w1 = w1 * w1;
        w2 = w2 * w2;
      }
      for (int k = 0; k < terms; k += step) {
        coefficients.set(k * lane_count, coefficients.lanes(k * lane_count) + sum);
        ComplexLanes next = added;
        next.add_product(sum, w1);
        sum = next;
        added = added * w2;
      }
    }
  }

  Buffer<double> sizes;   ///< at each node, the sum of the moduli of the first terms
  Buffer<double> ratios;  ///< the largest |w|²

 private:
  void add_pair(const SplitArray& first, const SplitArray& second, SplitView<const double> weights);

  int count_;
  std::vector<SplitArray> pairs_;  ///< for each pair of poles: the first terms, the w₁, the w₂
};

}  // namespace secondsheet
