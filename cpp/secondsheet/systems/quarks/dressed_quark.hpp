// The quark that solves its Dyson-Schwinger equation.
#pragma once

#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/systems/quarks/continuation.hpp"

namespace secondsheet::quarks {

class DressedQuark : public Quark {
 public:
  /// `mass` is M at the renormalisation point if there is one, and else m₀. A mass of 0 is the
  /// chiral limit, m₀ = 0. Throws std::invalid_argument if there is no such quark.
  DressedQuark(std::shared_ptr<const Interaction> own, double mass);

  /// Z₂ and m₀.
  [[nodiscard]] std::vector<Estimate> constants(double rtol) const;

  /// -⟨q̄q⟩ at the renormalisation point, and Z_m = dm₀/dM, for the chiral limit.
  [[nodiscard]] std::vector<Estimate> condensate(double rtol) const;

  [[nodiscard]] std::vector<Estimate> dressings(Complex p_squared, double rtol) const override;
  [[nodiscard]] std::vector<Estimate> poles(int count, double rtol) const override;
  [[nodiscard]] Propagator rough_poles(double shift) const override;
  [[nodiscard]] std::shared_ptr<const Continued> continued(int turn) const override;
  [[nodiscard]] bool is_closed_form() const override { return false; }
  [[nodiscard]] std::unique_ptr<Line> line(std::shared_ptr<const GluonGrid> grid, double reach,
                                           double tolerance) const override;

 private:
  /// The nearest pole as seen from a frame at Im p = `shift`.
  struct Sighting {
    [[nodiscard]] static std::size_t bytes() { return 0; }
    double shift;
    QuarkPole pole;
  };

  /// One that can be afforded, which takes longer to find than a value to interpolate.
  struct Depth {
    [[nodiscard]] static std::size_t bytes() { return 0; }
    double depth;
  };
  class Frames;

  [[nodiscard]] GridNeeds needs(double shift) const;
  [[nodiscard]] ShiftedQuark solve(const GridPlanner& planner, Resolution resolution) const;
  [[nodiscard]] Sighting sighting(int level) const;
  [[nodiscard]] double safe_shift() const;
  [[nodiscard]] double shift_for(double height) const;
  [[nodiscard]] std::shared_ptr<const Continuation> continuation(int turn) const;
  [[nodiscard]] std::vector<Estimate> approach_pole(double rtol) const;

  double mass_;
  Propagator at_rest_;  ///< poles that stand for the quark at real momenta
  Sighting first_{};
  mutable Cache known_{128};
};

}  // namespace secondsheet::quarks
