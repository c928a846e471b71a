// Where each harmonic and node lies in a vector.
#pragma once

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet::harmonic {

/// [harmonic][node], where each harmonic has only a range of the nodes, in whole lanes. The first
/// has them all, and each range lies within the one before.
struct Layout {
  struct Span {
    int from;
    int to;
    int base;  ///< node i is entry base + i
  };

  /// `needed` is the least number of harmonics for each group of lanes.
  Layout(Buffer<int> needed, int harmonics) : kept(std::move(needed)), spans(harmonics) {
    int from = 0;
    int to = static_cast<int>(kept.size());
    for (int n = 0; n < harmonics; ++n) {
      while (n > 0 && from < to && kept[from] <= n) ++from;
      while (n > 0 && from < to && kept[to - 1] <= n) --to;
      for (int group = from; group < to; ++group) kept[group] = std::max(kept[group], n + 1);
      spans[n] = {from * lane_count, to * lane_count, size - from * lane_count};
      size += (to - from) * lane_count;
    }
  }

  Buffer<int> kept;    ///< the number of harmonics, for each group of lanes
  Buffer<Span> spans;  ///< for each harmonic
  int size = 0;
};

}  // namespace secondsheet::harmonic
