// The force between the first two particles, on the states that are even under their exchange.
//
// It is an integral over the pair's momentum at a fixed y. So it joins all hyperradii, and is
// filled by product integration. It does not depend on the mass.
#pragma once

#include "secondsheet/systems/three_body/constituents.hpp"
#include "secondsheet/systems/three_body/states.hpp"

namespace secondsheet::three_body {

class PairForce {
 public:
  /// `states` must outlive it. One of the threads does the work `meanwhile`, before it helps the
  /// rest.
  PairForce(const States& states, const Hyperradii& radii, const Constituents& constituents,
            int threads, const std::function<void()>& meanwhile);

  /// Vectors are [node][even entry], with this `stride`. The image has a factor for each kind of
  /// spectator, and one for each node.
  void apply(const double* wave, double* image, std::size_t stride,
             const std::vector<double>& couplings, const std::vector<double>& scales,
             int threads) const;

 private:
  struct Entry {
    int to;  ///< among the even entries of a sector
    int from;
    double factor;
  };
  /// One function of the kernel, into one sector.
  struct Term {
    const Sector* source = nullptr;
    std::vector<Entry> entries;
    std::vector<double> table;  ///< [j][node] by [j'][node'], the last in whole lanes
  };
  void find_entries();
  void add_row(const Sector& source, const std::vector<std::vector<double>>& outside,
               std::size_t point, int node, const Buffer<double>& row);
  void fill_row(const Hyperradii& radii, const Constituents& constituents, int node);

  const States& states_;
  int nodes_;
  int families_;
  std::vector<Term> terms_;  ///< [sector][function]
};

}  // namespace secondsheet::three_body
