#include "secondsheet/systems/currents/moments.hpp"

#include <algorithm>

#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::currents {
namespace {

// The meson moves with the energy that lies this share of the way from its mass to the threshold.
// At rest, ξ would be a small difference over the mass.
constexpr double share_of_room = 0.5;

std::vector<RoutedQuark> moving_pair(const State& state, Resolution resolution) {
  const double square = state.square(resolution);
  const double mass = std::sqrt(std::max(-square, 0.0));
  double threshold = 0;
  for (const QuarkPointer& quark : state.quarks)
    threshold += lightest_mass(quark->rough_poles(infinity));
  const double energy = std::min(mass + share_of_room * (threshold - mass),
                                 std::hypot(mass, 1.5 * state.ladder->range));
  const Shift half{0.5 * std::sqrt(energy * energy + square), {0, 0.5 * energy}};
  return routed({{state.quarks[0], half}, {state.quarks[1], half * -1.0}}, false);
}

// ⟨ξ^m⟩ = tr ∫ ξ^m γ₅n̸χ / tr ∫ γ₅n̸χ, with n = e₃ - ie₄ and ξ = 2n·(k + a)/n·P - 1.
std::vector<Reading> moments_on(Frame& frame, const State& state, const std::vector<int>& powers) {
  const Amplitude meson =
      MovingLadder(frame, {0, 1}, *state.ladder, state.colour, {Family::pseudoscalar}).meson();
  const Shift null{1, -imaginary_unit};
  const Shift a = frame.plan().lines[0].shift;
  const Complex whole = null.dot(a - frame.plan().lines[1].shift);
  const int highest = *std::max_element(powers.begin(), powers.end());
  std::vector<Complex> sums(highest + 1);
  std::vector<double> sizes(highest + 1);
  for (std::size_t i = 0; i < frame.shells().size(); ++i) {
    const Shell& shell = frame.shells()[i];
    Packed wave = meson.values(shell);
    for (int side = 0; side < 2; ++side) propagate(*meson.shapes, side, frame.quark(side)[i], wave);
    for (int at = 0; at < shell.points() * lane_count; ++at) {
      const int lane = at % lane_count;
      const int first = at / lane_count * meson.shapes->count();
      const auto& [unit, weight] = shell.directions()[at / lane_count];
      const Complex xi =
          2.0 * null.dot(a + Shift{unit[1], unit[0]} * frame.radius(shell, lane)) / whole - 1.0;
      Complex term = weight * frame.weights(shell)[lane] *
                     null.dot({wave.get(first + with_3, lane), wave.get(first + with_4, lane)});
      for (int m = 0; m <= highest; ++m, term *= xi) {
        sums[m] += term;
        sizes[m] += modulus(term);
      }
    }
  }
  std::vector<Reading> found;
  found.reserve(powers.size());
  for (const int m : powers) {
    const Complex value = sums[m] / sums[0];
    const double even = modulus(sums[m - m % 2] / sums[0]);  // an odd one may vanish
    const double rounding = 10 * epsilon * sizes[m] / modulus(sums[0]);
    found.push_back({value.real(), meson.noise * even + rounding + std::abs(value.imag()), even});
  }
  return found;
}

}  // namespace

std::vector<Estimate> moments(const State& state, const std::vector<int>& powers, double rtol) {
  require(state.ladder->entire && state.j == 0 && !powers.empty() &&
              *std::min_element(powers.begin(), powers.end()) >= 0,
          "moments need a pseudoscalar, an entire interaction, and powers that are not negative");
  // The weight ξ^m is a harmonic of the degree m, and stresses large momenta.
  const int highest = *std::max_element(powers.begin(), powers.end());
  const auto plan = [&](Resolution resolution) {
    return FramePlan(*state.ladder, moving_pair(state, resolution), resolution.depth + highest,
                     highest + 2);
  };
  const quarks::PropagatorTables tables;
  return converge_on_frames(
      rtol, [&](Resolution resolution) { return plan(resolution).is_affordable(); },
      [&](Resolution resolution) {
        Frame frame(plan(resolution), tables);
        return moments_on(frame, state, powers);
      });
}

}  // namespace secondsheet::currents
