// The quark's Dyson-Schwinger equation S⁻¹ = i p̸ + m₀ + 𝒦[S] at p = q + shift e₄, for real q.
//
// In the frame of a meson it has the meson's kernel and grid. So it needs no gluon at a complex
// momentum, and keeps the axial Ward identity on a coarse grid. S is the bare propagator, Z₂ times
// the renormalised one.
#pragma once

#include <memory>
#include <stdexcept>
#include <vector>

#include "secondsheet/solvers/harmonic/angular_rule.hpp"
#include "secondsheet/systems/quarks/algebra.hpp"
#include "secondsheet/systems/quarks/gluon_grid.hpp"

namespace secondsheet::quarks {

/// S = scalar - i (time γ₄ + space γ·q̂), each as [angle][node].
using Samples = std::array<SplitArray, 3>;

/// S⁻¹ = i p̸ A + B.
struct Dressing {
  Complex a;
  Complex b;
};

/// The inverse propagator along p = x + shift, for real x: B ± i A p, with which S is diagonal.
struct Edge {
  void add(double place, Complex b, Complex a_p) {
    x.push_back(place);
    values[0].push_back(b + imaginary_unit * a_p);
    values[1].push_back(b - imaginary_unit * a_p);
  }

  std::vector<double> x;
  std::array<std::vector<Complex>, 2> values;
};

/// The harmonics of a self-energy at the Gauss nodes between two radii.
struct Stretch {
  [[nodiscard]] std::size_t bytes() const { return values.size() * sizeof(Complex); }

  double from;
  double to;
  SplitArray values;  ///< [component][node]
  double error;       ///< of the polynomial through them, relative to A and B
};

class ShiftedQuark {
 public:
  /// The solution with broken chiral symmetry at no shift. `mass` is M at the renormalisation point
  /// if there is one and the mass is not `bare`. Throws std::invalid_argument if there is none.
  ShiftedQuark(const Interaction& interaction, std::shared_ptr<const GluonGrid> grid, Complex mass,
               bool bare, double tolerance);

  /// Continues it to another shift, where the poles lie at about Im p = `reach`. Throws
  /// Inaccessible if it meets one.
  void move_to(Complex shift, double reach, double tolerance);

  [[nodiscard]] Complex bare_mass() const { return bare_mass_; }
  [[nodiscard]] Complex z2() const { return z2_; }
  [[nodiscard]] Complex shift() const { return now_.shift; }
  /// About the relative error that the iteration left.
  [[nodiscard]] double noise() const { return 10 * (residual_ + first_residual_); }
  [[nodiscard]] std::size_t bytes() const {
    return grid_->bytes() + 2 * now_.self_energy.size() * sizeof(Complex);
  }

  /// At all the nodes of the grid's rule in z.
  [[nodiscard]] Samples samples() const;
  [[nodiscard]] Edge edge() const;

  /// The same at any x, from one more iteration.
  [[nodiscard]] Edge edge_at(const std::vector<double>& x) const;

  /// M at the renormalisation point, and at the smallest radius.
  [[nodiscard]] Complex renormalised_mass() const { return mass_at(0); }
  [[nodiscard]] Complex infrared_mass() const { return mass_at(grid_->mesh.extras); }

  /// 3 tr ∫ d⁴k/(2π)⁴ S, which is finite in the chiral limit.
  [[nodiscard]] Complex condensate() const;

  /// From one more iteration, for an imaginary shift. Unless the kernel is entire, |Im p| must not
  /// exceed that.
  [[nodiscard]] std::vector<Dressing> at(const std::vector<Complex>& p_squared) const;

  /// The real r and z at which it has this p². None unless |Im p| is below the shift.
  [[nodiscard]] std::optional<std::array<double, 2>> place_of(Complex p_squared) const;

  /// The ends of the panel that holds r. One more iteration is smooth between them.
  [[nodiscard]] std::array<double, 2> panel_at(double r) const;

  /// The self-energy between two real radii, from one more iteration.
  [[nodiscard]] Stretch tabulate(double from, double to) const;
  [[nodiscard]] Dressing at(const Stretch& stretch, double r, double z) const;

  /// Frees the kernel, after which it cannot be moved any more.
  void settle();

 private:
  // B and the two parts of A p - p, in harmonics up to one degree.
  struct Space {
    Space(int top, int angles);
    harmonic::Components components;
    harmonic::TransverseMixing mixing;
    harmonic::AngularRule rule;
  };
  struct State {
    Complex shift;
    SplitArray self_energy;
  };

  [[nodiscard]] SplitArray propagator(const Space& space, const State& state) const;
  [[nodiscard]] SplitArray self_energy(const Space& space, SplitArray loop) const;
  [[nodiscard]] SplitArray iterated(const Space& space, const State& state) const;
  [[nodiscard]] SplitArray iterated_at(const std::vector<harmonic::Mesh::Node>& outer) const;
  void renormalise(const SplitArray& loop, Complex mass, bool bare);
  double solve(State& state, double tolerance,
               const std::function<SplitArray(const State&)>& map) const;
  void solve_at_rest(Complex mass, bool bare, double tolerance);
  [[nodiscard]] bool step_to(Complex shift, double tolerance);
  [[nodiscard]] Dressing dressing_of(const SplitArray& image, int node, Complex radius,
                                     double z) const;
  [[nodiscard]] Complex mass_at(int node) const;
  [[nodiscard]] const Space& space() const { return moving_ ? *moving_ : *resting_; }

  const Interaction* interaction_;
  std::shared_ptr<const GluonGrid> grid_;
  std::shared_ptr<const Space> resting_;
  std::shared_ptr<const Space> moving_;
  Complex bare_mass_;
  Complex z2_ = 1;
  State now_;
  std::optional<State> before_;
  double residual_ = 0;
  double first_residual_ = 0;
};

}  // namespace secondsheet::quarks
