// The path, the nodes and the kernel on which quarks and mesons are solved.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"
#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/quarks/interaction.hpp"

namespace secondsheet::quarks {

inline constexpr int max_top = 72;

/// What a grid is made for. It also serves any energy that is further from the poles.
struct GridNeeds {
  PropagatorPair poles;  ///< only their masses count
  Kinematics kinematics;
  int least_degree;
  /// Whether the poles are known exactly. They are then nodes in z, and the path may bend.
  bool continued = false;
  PropagatorPair further = {};  ///< poles that are no nodes, and must stay clear of the path
  double furthest = 0;          ///< a momentum that the grid must reach
  std::vector<harmonic::Mesh::Node> extra = {};
  /// Whether values at single momenta are wanted, for which the first panel of the tail is coarse.
  bool at_points = false;
  /// Further energies that a real path must serve.
  std::vector<Kinematics> beside = {};
  /// The singularities in r of quarks with other shifts, and the largest real part of those.
  std::vector<harmonic::Singularity> obstacles = {};
  double offset = 0;
};

/// The needs of one quark of momentum q + `shift` e₄.
GridNeeds needs_of_quark(const Propagator& poles, Complex shift);

/// A factor on the scale of a vector, with which a constant Γ counts alike on each octave past
/// the `scale`.
inline double levelling(double r, double scale) { return 1 / std::hypot(1.0, r / scale); }

struct GluonGrid {
  [[nodiscard]] std::size_t bytes() const { return kernel.bytes() * (1 + others.size()); }

  harmonic::Mesh mesh;
  harmonic::TransverseKernel kernel;
  int top;     ///< the highest degree
  int angles;  ///< the order of the rule in z
  double depth;
  /// The same nodes, with the kernel of each of the interaction's `others`.
  std::vector<std::shared_ptr<const GluonGrid>> others = {};
};

class GridPlanner {
 public:
  /// Takes the overrides from the `request`. Throws Inaccessible if there is no path.
  GridPlanner(const Interaction& interaction, GridNeeds needs, const Request& request = {});
  GridPlanner(const GridPlanner&) = delete;
  GridPlanner& operator=(const GridPlanner&) = delete;

  [[nodiscard]] const GridNeeds& needs() const { return needs_; }

  /// The highest degree, which is at least `resolution.harmonics` above the least one.
  [[nodiscard]] int top(Resolution resolution) const;

  /// Whether a grid of this resolution is within the limits of size.
  [[nodiscard]] bool affords(Resolution resolution) const;

  /// The greatest depth up to this that it affords. Throws Inaccessible if there is none.
  [[nodiscard]] double affordable(double depth) const;

  [[nodiscard]] std::shared_ptr<const GluonGrid> grid(Resolution resolution) const;

  /// Its radii alone.
  [[nodiscard]] harmonic::Grid radial_grid(Resolution resolution) const;

 private:
  void include(const Kinematics& kinematics, harmonic::Singularities& all) const;
  [[nodiscard]] harmonic::Route plan_route(const std::optional<Path>& contour) const;
  [[nodiscard]] int angles(const harmonic::Mesh& mesh, Resolution resolution) const;

  const Interaction& interaction_;
  GridNeeds needs_;
  Equation equation_;
  std::vector<harmonic::Course> courses_;
  int radial_nodes_;
  int angular_nodes_;
  double decay_ = infinity;  ///< -ln of the largest factor between the degrees of G
};

}  // namespace secondsheet::quarks
