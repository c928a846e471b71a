// The path, the nodes and the kernel on which quarks and mesons are solved, and their refinement.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"
#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/quarks/interaction.hpp"

namespace secondsheet::quarks {

/// What a stage is made for. It also serves any energy that is further from the poles.
struct Design {
  PropagatorPair poles;  ///< only their masses count
  Kinematics kinematics;
  int least_degree;
  /// Whether the poles are known exactly. They are then nodes in z, and the path may bend.
  bool continued = false;
  PropagatorPair further = {};  ///< poles that are no nodes, and must stay clear of the path
  double furthest = 0;          ///< a momentum that the grid must reach
  std::vector<harmonic::Mesh::Node> extra = {};
};

/// The design for one quark of momentum q + `shift` e₄.
Design design_for_quark(const Propagator& poles, Complex shift);

struct Resolution {
  double depth;  ///< it aims at a relative error exp(-depth)
  int turn;      ///< the number of solves before it
};

struct Stage {
  [[nodiscard]] std::size_t bytes() const { return kernel.bytes(); }

  harmonic::Mesh mesh;
  harmonic::TransverseKernel kernel;
  int top;     ///< the highest degree
  int angles;  ///< the order of the rule in z
  double depth;
};

class Plan {
 public:
  /// Takes the overrides from the `request`. Throws Inaccessible if there is no path.
  Plan(const Interaction& interaction, Design design, const Request& request = {});
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  [[nodiscard]] const Design& design() const { return design_; }

  /// Whether a stage of this resolution is within the limits of size.
  [[nodiscard]] bool affords(Resolution resolution) const;

  /// The greatest depth up to this that it affords. Throws Inaccessible if there is none.
  [[nodiscard]] double affordable(double depth) const;

  [[nodiscard]] std::shared_ptr<const Stage> stage(Resolution resolution) const;

 private:
  [[nodiscard]] harmonic::Route plan_route(const std::optional<Path>& contour) const;
  [[nodiscard]] int top(Resolution resolution) const;
  [[nodiscard]] harmonic::Grid grid(Resolution resolution) const;
  [[nodiscard]] int angles(const harmonic::Mesh& mesh, Resolution resolution) const;

  const Interaction& interaction_;
  Design design_;
  Equation equation_;
  std::vector<harmonic::Course> courses_;
  int radial_nodes_;
  int angular_nodes_;
  double decay_ = infinity;  ///< -ln of the largest factor between the degrees of G
};

/// A value that nearly vanishes is judged as if it were this share of what stands beside it.
inline constexpr double least_share = 1e-3;

struct Reading {
  Complex value;
  double noise = 0;       ///< the error from iteration and rounding
  double least_size = 0;  ///< the tolerance is relative to this, if the value is smaller
};

/// Solves from `depth` on, ever finer, until two solves agree to the tolerance. `affords` says
/// whether a resolution can be had.
std::vector<Estimate> converge(Tolerance tolerance, double depth,
                               const std::function<bool(Resolution)>& affords,
                               const std::function<std::vector<Reading>(Resolution)>& solve);

}  // namespace secondsheet::quarks
