// The grid on which all the amplitudes of one loop are solved, with its quarks and its kernels.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "secondsheet/systems/currents/routing.hpp"
#include "secondsheet/systems/currents/shell.hpp"
#include "secondsheet/systems/quarks/propagator_table.hpp"

namespace secondsheet::currents {

/// The sizes of a frame, which are cheap to find.
class FramePlan {
 public:
  /// The `interaction` serves all of the loop's. Every radius keeps the degrees up to
  /// `least_degree`.
  FramePlan(const quarks::Interaction& interaction, std::vector<RoutedQuark> given, double aim,
            int least_degree);

  [[nodiscard]] bool is_affordable() const;

  std::vector<RoutedQuark> lines;
  double depth;
  double scale;  ///< the radius past which all falls as a power
  harmonic::Mesh mesh;
  std::vector<ShellSizes> shells;

 private:
  [[nodiscard]] harmonic::Grid radial_grid(const quarks::Interaction& interaction) const;
  /// -ln of the factor between successive degrees of the propagators.
  [[nodiscard]] double decay(double r) const;
  /// The same for their series in y alone.
  [[nodiscard]] double decay_in_y(double r, int z_order) const;
};

/// A propagator at the points of each shell.
using MovingQuark = std::vector<Packed>;

class Frame {
 public:
  Frame(FramePlan plan, const quarks::PropagatorTables& tables);

  [[nodiscard]] const FramePlan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<Shell>& shells() const { return shells_; }
  /// Those of all the shells.
  [[nodiscard]] int rows() const { return shells_.back().start + shells_.back().rows(); }
  [[nodiscard]] int top() const { return plan_.mesh.nodes[0].top; }

  [[nodiscard]] double radius(const Shell& shell, int lane) const;
  /// With the weight of a direction, and a mean over n, they give ∫ d⁴k/(2π)⁴.
  [[nodiscard]] Lanes weights(const Shell& shell) const;

  [[nodiscard]] const MovingQuark& quark(int line) const { return quarks_[line]; }
  /// The derivative of a quark by its shift, in this direction.
  [[nodiscard]] MovingQuark slope(int line, Shift direction) const {
    return sample(line, direction);
  }
  [[nodiscard]] const quarks::PropagatorTable& table(int line) const { return *tables_[line]; }

  /// Filled when it is first asked for.
  const harmonic::TransverseKernel& kernel(const quarks::Interaction& interaction);

 private:
  [[nodiscard]] MovingQuark sample(int line, std::optional<Shift> direction) const;

  FramePlan plan_;
  std::vector<Shell> shells_;
  std::vector<std::shared_ptr<const quarks::PropagatorTable>> tables_;
  std::vector<MovingQuark> quarks_;
  std::map<const Kernel*, harmonic::TransverseKernel> kernels_;
};

}  // namespace secondsheet::currents
