// Radial nodes along a route, in Gauss panels graded by the distance to the singularities.
#pragma once

#include <vector>

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/propagators/moments.hpp"
#include "secondsheet/solvers/harmonic/basis.hpp"
#include "secondsheet/solvers/harmonic/route.hpp"

namespace secondsheet::harmonic {

inline constexpr int max_panel_order = 28;

/// r = origin + scale · u^power for 0 ≤ u ≤ 1. Power 2 removes a square root at the origin of the
/// map, and power -2 maps the tail, softening its logarithms.
struct Leg {
  Complex origin;
  Complex scale;
  int power;
  bool inward;  ///< whether the path runs towards the origin of the map
  std::uint64_t flips = 0;

  /// u^power and the size of its derivative.
  [[nodiscard]] double stretch(double u) const {
    return power == 1 ? u : power == 2 ? u * u : 1 / (u * u);
  }
  [[nodiscard]] double slope(double u) const {
    return power == 1 ? 1 : power == 2 ? 2 * u : 2 / (u * u * u);
  }
  [[nodiscard]] Complex point(double u) const { return origin + scale * stretch(u); }
  /// The u nearest the leg that maps to r.
  [[nodiscard]] SECONDSHEET_INLINE Parts<double> preimage(Parts<double> r) const {
    Parts<double> offset = r - parts(origin) + Parts<double>{1e-140, 0};
    if (power < 0) return principal_root(parts(scale) * reciprocal(offset));
    Parts<double> fraction = offset * reciprocal(parts(scale));
    return power == 1 ? fraction : principal_root(fraction);
  }
};

struct Panel {
  Leg leg;
  double from;  ///< in u, below `to`
  double to;
  int first;  ///< the index of its first node
  int order;
  int channel = 0;
};

/// The nodes of all channels, one channel after the other and each from a whole lane.
struct Grid {
  /// Aims at a relative error exp(-depth) for the harmonics of `basis`, of a solution that has
  /// up to `zeros` zeros in r.
  Grid(const std::vector<Course>& courses, const Basis& basis, double depth, int zeros);
  /// One path along the real axis, from panels whose `first` is yet to be set.
  explicit Grid(std::vector<Panel> given);

  /// The channel of a node.
  [[nodiscard]] int channel_of(int node) const {
    int channel = 0;
    while (node >= ends[channel]) ++channel;
    return channel;
  }
  [[nodiscard]] int channels() const { return static_cast<int>(ends.size()); }
  [[nodiscard]] int start_of(int channel) const { return channel == 0 ? 0 : ends[channel - 1]; }
  [[nodiscard]] PathNodes path(int channel) const;

  std::vector<Panel> panels;
  std::vector<int> ends;  ///< of each channel's nodes, with their padding
  bool real = true;       ///< whether every path is the real axis
  int size = 0;
  int stride = 0;                    ///< at least the size, padded with nodes of zero weight
  SplitArray nodes;                  ///< r
  Buffer<double> spacings;           ///< |dr/r|
  SplitArray weights;                ///< r³ dr
  std::vector<std::uint64_t> flips;  ///< empty unless a route winds

 private:
  void place_all();
  void add_panels(const Course& course, const Basis& basis, double depth, int zeros);
};

/// The greatest depth at which the grid has at most `nodes` nodes.
double depth_for_nodes(const std::vector<Course>& courses, const Basis& basis, int nodes,
                       int zeros);

}  // namespace secondsheet::harmonic
