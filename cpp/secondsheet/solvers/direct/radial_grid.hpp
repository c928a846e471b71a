// Gauss panels along a route, graded by the distance to the singularities.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/route.hpp"

namespace secondsheet::direct {

/// A part of the path as a smooth map r(u) of 0 ≤ u ≤ 1.
struct Piece {
  enum class Map {
    plain,
    from_corner,  ///< s ∝ u², which makes the square root at a corner smooth
    to_corner,
    tail,  ///< from the segment's start to ∞, with its end at u = ½
  };
  Segment segment;
  Map map;

  [[nodiscard]] Complex point(double u) const;
  [[nodiscard]] Complex tangent(double u) const;
  /// The complex u at which the map would reach `radius`, sought from [low, high].
  [[nodiscard]] Complex locate(Complex radius, double low, double high) const;
};

struct Panel {
  int piece;
  double low;
  double high;
  int first;  ///< its first node
  int order;
  int power;  ///< the integrand is r^power times a smooth function
};

struct RadialNode {
  Complex radius;
  Complex weight;  ///< in ∫ dr
};

/// ∫ dr K F over a panel is Σ_k K(radii[k]) Σ_b shares[k · order + b] F(r_b) w_b.
struct ProductRule {
  std::vector<Complex> radii;
  std::vector<Complex> shares;
};

class RadialGrid {
 public:
  /// A grid whose error is about exp(-depth). Three more in `depth` add a node to every panel.
  RadialGrid(const Route& route, double depth);

  [[nodiscard]] const std::vector<RadialNode>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }

  /// A finer rule for a panel on which the kernel at R is peaked, against the interpolant of the
  /// rest of the integrand. It is empty if the panel's own nodes will do.
  [[nodiscard]] ProductRule product_rule(const Panel& panel, Complex outer, const Outline& outline,
                                         double depth) const;

 private:
  void divide(const Route& route, int piece, double low, double high, double depth);

  std::vector<Piece> pieces_;
  std::vector<Panel> panels_;
  std::vector<RadialNode> nodes_;
};

}  // namespace secondsheet::direct
