#include "secondsheet/systems/three_bosons/solve.hpp"

#include <algorithm>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/solvers/refiner.hpp"
#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/three_bosons/faddeev.hpp"

namespace secondsheet::three_bosons {
namespace {

constexpr double max_mass = 3.3;
constexpr double max_modulus = 60;
constexpr double max_turn = pi / 3 + 1e-9;  // of M - 3, into the second sheet
constexpr double max_depth = 36;
constexpr int max_harmonics = 140;
constexpr int max_turns = 8;

void reach(bool condition, const char* message) {
  if (!condition) throw Inaccessible(message);
}

Energy energy_at(const Pair& pair, const Request& request, Complex sqrt_t, bool on_shell) {
  const bool continued = request.sheet == 2 && !pair.dimer;
  // Otherwise this is the mirror image of the point that was asked for.
  const double height = (continued ? -2 : 2) * sqrt_t.real();
  Energy energy{{2 * sqrt_t.imag(), height}, {2 * sqrt_t.imag() - 3, height}, continued, pi / 4};
  // The amplitude moves as the root of the distance from threshold, even one that is rounding.
  if (pair.dimer && std::abs(energy.excess.real() + pair.dimer->binding) < 4 * epsilon)
    energy.excess.real(-pair.dimer->binding);
  const double mass = energy.mass.real();
  reach(mass <= max_mass && modulus(energy.mass) <= max_modulus,
        "three bosons are solved up to Re M = 3.3 and |M| = 60; move to a lower energy");
  reach(mass < 2 || std::abs(height) < 1,
        "past Re M = 2, three bosons are solved up to |Im M| = 1; move nearer to the axis");
  reach(energy.excess != 0.0 || pair.inverse_length != 0,
        "for an infinite a there are infinitely many trimers at M = 3; move off it");
  if (continued) {
    const double turn = -std::arg(energy.excess);
    reach(mass >= 3 && turn <= max_turn,
          "the second sheet of three particles is reached only for M - 3 within 60° of the real "
          "axis, past 3; move nearer to that");
    energy.angle += 0.5 * turn;
  }
  const double threshold = pair.dimer ? 3 - pair.dimer->binding : 3;
  if (height == 0 && mass <= threshold) energy.angle = 0;
  if (pair.dimer) {
    const double room = pair.dimer->binding * (1 + 1e-9) + 8 * epsilon;
    reach(0.5 * mass < pair.dimer->mass + 0.45,
          "the dimer is so light that the particle exchanged between two of them nears its mass "
          "shell; stay below M = 2 m_d + 0.9");
    reach(!on_shell || modulus(energy.mass - threshold) <= room,
          "a particle and the dimer are put on shell only as far from their threshold as the "
          "break-up at M = 3 is; move nearer to M = 1 + m_d");
    if (on_shell && energy.angle > 0) energy.angle = pi / 6;
  }
  if (request.contour) {
    const double angle = std::abs(
        std::arg(request.contour->segments.empty() ? 1.0 : request.contour->segments[0].end));
    require(std::abs(angle - energy.angle) < 0.35,
            "for three bosons, contour must leave the origin within 20° of the solver's own angle");
    energy.angle = angle;
  }
  return energy;
}

// It works at the mirror image of the energy, unless that lies across the cut of three particles.
class FaddeevDiscretiser : public Discretiser {
 public:
  FaddeevDiscretiser(const Pair& pair, const Request& request, const Energy& energy,
                     std::optional<Incoming> incoming)
      : pair_(pair), request_(request), energy_(energy), incoming_(incoming) {}

  [[nodiscard]] Resolution first() const override {
    const double more = request_.observable == Observable::inverse_eigenvalues ? 0 : 2;
    const double depth = std::clamp(more - std::log(request_.rtol), 5.0, max_depth - 3);
    return {depth, 0, harmonics_at(depth)};
  }
  [[nodiscard]] Limits limits() const override { return {max_depth, max_harmonics}; }
  [[nodiscard]] bool affords(Resolution resolution) const override {
    return resolution.turn < max_turns && resolution.depth < max_depth;
  }
  [[nodiscard]] std::unique_ptr<Discretisation> at(Resolution& resolution) override {
    // A value at a point feels the harmonics in first order, and has no profile to say so.
    if (resolution.turn > 0 && is_off_shell(request_.observable))
      resolution.harmonics = std::min(7 * resolution.harmonics / 6 + 1, max_harmonics);
    resolution.harmonics = std::max(resolution.harmonics, harmonics_at(resolution.depth));
    const double margin =
        is_homogeneous(request_.observable) ? 3 + 1.7 * std::min(request_.states(), 12) : 5;
    return std::make_unique<Faddeev>(pair_, energy_.mass,
                                     shell_nodes(pair_, energy_, resolution.depth),
                                     GridSizes{resolution.depth, resolution.harmonics, margin},
                                     energy_.continued ? 1 : -1, incoming_);
  }
  [[nodiscard]] ErrorRule error_rule() const override {
    return {1.5, request_.observable == Observable::inverse_eigenvalues};
  }
  [[nodiscard]] bool is_real() const override {
    return energy_.angle == 0 || energy_.mass.real() == 0;
  }
  [[nodiscard]] bool is_predictable() const override { return true; }

 private:
  // The harmonics fall more slowly far out on the spacelike axis.
  [[nodiscard]] int harmonics_at(double depth) const {
    const double decay = std::min(1.2, 3 / (1 + 0.5 * std::abs(energy_.mass.imag())));
    return std::min(static_cast<int>(depth / decay) + 1, 2 * max_harmonics / 3);
  }

  const Pair& pair_;
  const Request& request_;
  const Energy& energy_;
  std::optional<Incoming> incoming_;
};

std::vector<Estimate> solve_in_quadrant(const Pair& pair, Request request, const Point& point) {
  const bool scatters = !is_homogeneous(request.observable);
  const bool on_shell = pair.dimer && (scatters || request.sheet == 2);
  const Energy energy = energy_at(pair, request, point.sqrt_t, on_shell);
  std::optional<Incoming> incoming;
  if (on_shell && pair.dimer) {
    ShellNode node = external_node(*pair.dimer, energy);
    const double factor = 16 * pi * pi * pair.dimer->residue;
    const Complex weight =
        request.sheet == 2 ? -imaginary_unit * node.momentum / (4 * pi * energy.mass) : 0.0;
    // A driven equation reaches the second sheet from the first, by unitarity.
    if (!scatters) node.weight = factor * weight;
    incoming = {node, factor, weight};
    const Complex born = factor * exchange(node, node);
    reach(is_finite(born), "the amplitude diverges where its left-hand cut starts; move off it");
    if (request.observable == Observable::born)
      return {{std::conj(born), 100 * epsilon * modulus(born)}};
  }
  request.ranking.direction = 1;
  FaddeevDiscretiser discretiser(pair, request, energy, incoming);
  std::vector<Estimate> values = solve_to_tolerance(discretiser, request, point);
  // The eigenvalues of a real operator are their own mirror images, and already in order.
  const bool real = discretiser.is_real();
  const bool paired = real && request.observable == Observable::inverse_eigenvalues;
  for (auto& [value, error] : values) {
    if (!energy.continued && !paired) value = std::conj(value);
    if (real && std::abs(value.imag()) < error) value.imag(0);
  }
  return values;
}

}  // namespace

std::size_t value_count(const Request& request, const Point& point) {
  if (request.observable == Observable::eigenfunction) return point.angles.size();
  return request.observable == Observable::inverse_eigenvalues ? request.count : 1;
}

std::vector<Estimate> solve(const Pair& pair, const Request& request, const Point& point) {
  check_request(request, point);
  const Observable observable = request.observable;
  const bool scatters = observable == Observable::partial_wave || observable == Observable::born ||
                        observable == Observable::rescattering;
  require(scatters || is_homogeneous(observable),
          "three bosons have eigenvalues, eigenfunctions and one partial wave only");
  require(point.radius.imag() == 0, "the amplitude of three bosons needs real X >= 0");
  if (value_count(request, point) == 0) return {};
  require(!scatters || (pair.dimer && request.couplings == std::vector{1.0}),
          "without a dimer there is no particle-dimer scattering; take a > pi/2");
  require(request.method == Method::harmonic && request.radial_nodes + request.angular_nodes == 0,
          "three bosons take no method or numbers of nodes; give rtol alone");
  return in_any_quadrant(
      point, [&](const Point& folded) { return solve_in_quadrant(pair, request, folded); });
}

}  // namespace secondsheet::three_bosons
