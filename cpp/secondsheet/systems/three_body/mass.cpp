// The mass at which an eigenvalue is 1, by the secant method on 1/λ, which is nearly linear in M².
//
// Each degree sets out from the root and the slope of the one before, so a high one is solved once.
#include <algorithm>

#include "secondsheet/numerics/roots.hpp"
#include "secondsheet/systems/three_body/solver.hpp"

namespace secondsheet::three_body {
namespace {

constexpr int most_secant_steps = 30;
constexpr double slope_doubt = 0.1;   // of one that comes from a lower degree
constexpr double root_share = 0.03;   // of the tolerance, which the secant method may leave
constexpr double near_edge = 0.9;     // from this λ of a pair, the limit of the mass is looked for
constexpr int undecided_degree = 16;  // a state that is still past the limit here is given up
constexpr double furthest_tachyon = 30;  // in |M| over the limit of the poles

Complex energy_of(double square) { return 0.5 * std::sqrt(Complex(-square, 0)); }

}  // namespace

class ThreeBody::MassSearch {
 public:
  MassSearch(const ThreeBody& system, const Request& request)
      : system_(system), request_(request), solver_(system, request, true, request.rtol) {
    const double pole = system.pole_limit(0);
    square_ = std::pow(std::max(0.55 * pole, pole - 3 * system.constituents_->ranges()[1]), 2);
  }

  Estimate find() {
    const auto solve = [this](int degree) {
      // The hyperradii follow the mass, and those of a rough basis must be the root's own.
      for (int turn = 0; system_.rough_degree_ > 0 && turn < 2; ++turn) root_at(degree);
      return std::vector{root_at(degree)};
    };
    const auto widen = [this](std::vector<Estimate>& all, const std::vector<double>& overtaking) {
      if (overtaking.back() > 0)
        all[0].error += std::abs(system_.coupling_ * overtaking.back() / slope_);
    };
    const Estimate found = solver_.converge(eigenvalue_power, solve, widen)[0];
    if (system_.rough_degree_ == 0) mind_continuum(found.value.real() + found.error);
    if (!(found.value.real() + found.error < top(found.value.real() + found.error)))
      refuse(found.value.real() - found.error < top(found.value.real()));
    if (is_complex_)
      throw Inaccessible("its eigenvalue is one of a complex pair, so it has no real mass");
    return found;
  }

 private:
  // The largest M² that may be tried, as far as is known from near this one.
  [[nodiscard]] double top(double square) const {
    return std::pow(std::min(system_.pole_limit(std::sqrt(std::max(square, 0.0))), limit_), 2);
  }

  void mind_continuum(double square) {
    const double mass = std::sqrt(std::clamp(square, 0.0, top(square)));
    if (limit_ == infinity &&
        std::abs(system_.coupling_) * system_.edge(mass, request_.ranking.direction).value.real() >
            near_edge)
      limit_ = system_.mass_limit();
    if (limit_ == 0) refuse();
  }

  [[noreturn]] void refuse(bool is_undecided = false) const {
    const double limit = system_.mass_limit();
    if (limit == 0)
      throw Inaccessible("a pair alone is a tachyon, so the continuum covers every mass");
    throw Inaccessible(
        "no such state can be told apart below M = " + system_.mass_text(limit) +
        (limit < system_.pole_limit(infinity)
             ? ", which is 3/2 of the mass of a bound pair. Past that the eigenvalues lie in a "
               "continuum, and any that reaches 1 is no state"
             : ". Past that a third of the mass is too near the pole of a propagator for the "
               "method, so a state of weaker binding may well exist") +
        (is_undecided
             ? ". This one lies within its error of that limit, so a smaller rtol may decide"
             : ""));
  }

  // 1/cλ - 1, and its error.
  std::array<double, 2> miss_at(double square) {
    const Eigenstate state = std::move(solver_.states_at(energy_of(square)).back());
    const double value = system_.coupling_ * state.value.real();
    if (!(value > 0)) refuse();
    is_complex_ = std::abs(state.value.imag()) > 10 * state.noise + 1e-9;
    return {1 / value - 1, std::abs(system_.coupling_) * state.noise / (value * value)};
  }

  Reading root_at(int degree) {
    double here = std::min(square_, top(square_));
    solver_.start(degree, energy_of(here));
    Bracket bracket;
    std::optional<std::array<double, 2>> before;
    double doubt = slope_ == 0 ? 1 : slope_doubt;
    double noise = infinity;
    for (int step = 0; step < most_secant_steps; ++step) {
      const auto [miss, error] = miss_at(here);
      const double room = std::pow(system_.pole_limit(std::sqrt(std::max(here, 0.0))), 2) - here +
                          0.02 * std::abs(here);
      bracket.narrow(here, miss > 0);
      if (before && std::abs(miss - (*before)[1]) > 30 * error) {
        const double slope = (miss - (*before)[1]) / (here - (*before)[0]);
        doubt = slope < 0 ? std::min(1.0, 2 * std::abs(here - (*before)[0]) / room +
                                              30 * error / std::abs(miss - (*before)[1]))
                          : 1;
        if (slope < 0) slope_ = slope;
      }
      before = {here, miss};
      const double change = slope_ < 0 ? -miss / slope_ : -0.2 * room;
      square_ = here + change;
      noise = slope_ < 0 ? error / -slope_ + (doubt + std::abs(change) / room) * std::abs(change)
                         : infinity;
      const double allowed =
          root_share * request_.rtol * std::max(std::abs(square_), least_share * room);
      if (slope_ < 0 && (noise < allowed - 2 * error / slope_ || (here >= top(here) && change > 0)))
        break;
      const double next = slope_ < 0 ? bracket.confined(square_) : square_;
      here = std::clamp(
          next, here - 3 * room,
          std::min(here + 0.8 * room, top(here + 0.8 * room > next ? next : here + 0.8 * room)));
      if (here < -std::pow(furthest_tachyon * system_.pole_limit(0), 2))
        throw Inaccessible("it is a tachyon out of reach");
    }
    if (degree <= first_degree + degree_step + 1 && system_.rough_degree_ == 0)
      mind_continuum(square_);
    const double past = square_ - top(square_);
    if (past > 0 && degree >= undecided_degree) refuse();
    // Past the limit it need only be known to lie there.
    return {square_, past > 0 ? 0 : noise, std::max(past / request_.rtol, 2 * std::abs(square_)),
            -1 / slope_};
  }

  const ThreeBody& system_;
  const Request& request_;
  Solver solver_;
  double square_;
  double slope_ = 0;
  double limit_ = infinity;
  bool is_complex_ = false;
};

Estimate ThreeBody::squared_mass(const Request& request) const {
  if (coupling_ == 0) throw Inaccessible("without a coupling nothing is bound");
  return MassSearch(*this, request).find();
}

}  // namespace secondsheet::three_body
