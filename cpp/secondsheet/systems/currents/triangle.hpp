// The triangle 3 tr ∫ d⁴k/(2π)⁴ S_a Γ_ab S_b Γ_bc S_c Γ_ca, with its three amplitudes solved in its
// own frame. Nothing is continued, and the gluon's momentum is real.
#pragma once

#include <functional>

#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/currents/moving_ladder.hpp"
#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::currents {

/// A pseudoscalar or a vector meson whose mass is known.
struct State {
  State(const quarks::Meson& meson, Estimate mass_squared);

  /// P². Every other solve has it wrong by its error, so that the change shows what that does.
  [[nodiscard]] double square(Resolution resolution) const {
    return -(squared.value.real() + (resolution.turn % 2 == 0 ? squared.error : 0));
  }

  quarks::Quarks quarks;
  std::shared_ptr<const quarks::Interaction> ladder;
  double colour;
  int j;
  Estimate squared;
};

/// What joins two neighbouring quarks: a meson, or else a photon.
struct Side {
  Complex square;  ///< of its momentum
  const State* meson = nullptr;
};

class Triangle {
 public:
  Triangle(FramePlan plan, const quarks::PropagatorTables& tables, const std::array<Side, 3>& sides,
           bool mirrored);

  /// a - b, b - c or c - a.
  [[nodiscard]] Shift momentum(int side) const;
  /// The unit vector in the plane that is normal to that.
  [[nodiscard]] Shift polarisation(int side) const;

  /// The relative error by which its last two sides can fail to be mirror images.
  [[nodiscard]] double asymmetry() const { return mirrored_ ? 0 : std::exp(-frame_.plan().depth); }

  /// With amplitudes that these lead.
  Reading trace(const std::array<Family, 3>& families);

 private:
  const Amplitude& amplitude(int side, Family family);

  Frame frame_;
  std::array<Side, 3> sides_;
  bool mirrored_;  ///< whether the last side is the mirror image of the one before
  std::map<std::pair<int, Family>, Amplitude> amplitudes_;
};

/// A sum of triangles that cancel is judged as if it were this share of their sizes.
inline constexpr double least_part = 0.1;

/// One triangle, and what is read from it.
struct Diagram {
  std::array<QuarkPointer, 3> quarks;
  std::array<Side, 3> sides;
  std::function<std::vector<Reading>(Triangle&)> read;
  double weight = 1;
  double extra_depth = 0;  ///< for what reading it loses
};

/// Real values that are sums of diagrams, as from `converge_with_sizes`. A point's `sqrt_t` and
/// `radius` are the Q² of its photons.
class Process : public Solvable {
 public:
  using Diagrams = std::function<std::vector<Diagram>(double, double, Resolution)>;

  /// The `detour` is added to every shift, and changes no result.
  Process(std::size_t count, Diagrams diagrams, Shift detour)
      : count_(count), diagrams_(std::move(diagrams)), detour_(detour) {}

  [[nodiscard]] std::size_t value_count(const Request& /*request*/,
                                        const Point& /*point*/) const override {
    return 2 * count_;
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

 private:
  [[nodiscard]] bool is_mirrored(const Diagram& diagram) const;
  [[nodiscard]] std::vector<RoutedQuark> lines_of(const Diagram& diagram) const;
  [[nodiscard]] FramePlan plan(const Diagram& diagram, double depth) const;
  void require_clear(double first, double second) const;

  std::size_t count_;
  Diagrams diagrams_;
  Shift detour_;
  quarks::PropagatorTables tables_;
};

/// Solves on ever finer frames, from the finest pair that `affords` allows and the tolerance needs.
std::vector<Estimate> converge_on_frames(double rtol,
                                         const std::function<bool(Resolution)>& affords,
                                         const std::function<Readings(Resolution)>& solve);

}  // namespace secondsheet::currents
