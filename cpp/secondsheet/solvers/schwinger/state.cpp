#include "secondsheet/solvers/schwinger/state.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/schwinger/current.hpp"
#include "secondsheet/solvers/schwinger/light_front.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::schwinger {
namespace {

constexpr double depth_step = 3.5;
constexpr double max_depth = 31;
constexpr double max_cost = 2.5e7;  // 0.2 GB

using Points = std::vector<std::array<double, 2>>;
using Value = LightFront::Value;

struct Task {
  const State& state;
  Quantity quantity;
  const Points& points;
  std::array<double, 2> charges;
  double lowest = 0;  // of Q²
  double highest = 0;
};

Needs needs_of(const Task& task) {
  Needs needs{1 / (1 + task.highest / 16), infinity};
  const auto include = [&](const State& state, double q_squared, bool mirrored) {
    const auto [a, b, c] = state.exponent(q_squared);
    const double x = c > 0 ? std::clamp(-0.5 * b / c, 0.0, 1.0) : 0;
    needs.least_exponent = std::min({needs.least_exponent, a + x * (b + x * c), a + b + c});
    for (const Complex zero : zeros_of(a, b, c)) {
      if (mirrored || task.state.even) needs.ridges.push_back(1.0 - zero);
      if (!mirrored || task.state.even) needs.ridges.push_back(zero);
    }
  };
  include(task.state, 0, false);
  if (task.lowest < 0 && task.charges[0] != 0) include(task.state, task.lowest, false);
  if (task.lowest < 0 && task.charges[1] != 0) include(task.state.swapped(), task.lowest, true);
  if (task.quantity == Quantity::form_factor) return needs;
  for (const auto& [x, k] : task.points) {
    needs.finest = std::min(needs.finest, 4 / (4 + k * k));
    if (x > 0 && x < 1) needs.finest = std::min(needs.finest, 10 * std::min(x, 1 - x));
  }
  needs.finest = std::max(needs.finest, 1e-6);
  return needs;
}

double norm_of(const Current& current) {
  const double norm = current.at(0)[0];
  require(norm > 0,
          "this state has a negative norm, so it is no particle and has no form factor or "
          "probabilities; choose a pole whose norm_sign is +1");
  return norm;
}

std::vector<Value> form_factors(const Task& task, const Weight& weight, double depth) {
  std::vector<Value> values(task.points.size());
  std::array<double, 2> charges = task.charges;
  if (task.state.even) charges = {charges[0] + charges[1], 0};
  for (int particle = 0; particle < 2; ++particle) {
    if (charges[particle] == 0) continue;
    const Current current(task.state, weight, particle, task.lowest, task.highest, depth);
    const double factor = charges[particle] / norm_of(current);
    for (std::size_t i = 0; i < values.size(); ++i) {
      check_interrupt();
      const Value own = task.quantity == Quantity::form_factor
                            ? current.at(task.points[i][0])
                            : Value{-6 * current.slope(), std::abs(6 * current.slope())};
      values[i] = {values[i][0] + factor * own[0], values[i][1] + std::abs(factor) * own[1]};
    }
  }
  return values;
}

std::vector<Value> on_light_front(const Task& task, const Weight& weight, const Needs& needs,
                                  double depth) {
  const LightFront front(task.state, weight, needs, depth);
  const double norm = task.quantity == Quantity::distribution_amplitude
                          ? 1
                          : norm_of(Current(task.state, weight, 0, 0, 0, depth));
  const double area = front.integral(&LightFront::amplitude)[0];
  const double linear = std::copysign(1 / std::sqrt(norm), area);
  const auto at = [&](double x, double k) -> std::pair<Value, double> {
    switch (task.quantity) {
      case Quantity::light_front:
        return {front.wave_function(x, k), linear};
      case Quantity::distribution_amplitude:
        return {front.amplitude(x), 1 / area};
      case Quantity::longitudinal:
        return {front.longitudinal(x), 1 / norm};
      case Quantity::transverse:
        return {front.transverse(k), 1 / norm};
      case Quantity::at_equal_times:
        return {front.at_equal_times(k), linear};
      default:
        return {front.integral(&LightFront::longitudinal), 1 / norm};
    }
  };
  std::vector<Value> values;
  values.reserve(task.points.size());
  for (const auto& [x, k] : task.points) {
    check_interrupt();
    const auto [value, factor] = at(x, k);
    values.push_back({factor * value[0], std::abs(factor) * value[1]});
  }
  return values;
}

struct Pass {
  std::vector<Value> values;
  double noise;  // relative
};

Pass solve_at(const Task& task, const Needs& needs, double depth) {
  const Weight weight(task.state, needs, Grid(task.state, needs, depth), depth);
  const auto [coupling, noise] = weight.coupling;
  if (!(std::abs(coupling.imag()) < 1e-3 * modulus(coupling))) {
    throw Inaccessible("the eigenvalue of this state is complex; choose another mass or state");
  }
  const double relative = noise / modulus(coupling) + 1e-14;
  if (task.quantity == Quantity::coupling)
    return {{{coupling.real(), modulus(coupling)}}, relative};
  if (task.quantity == Quantity::form_factor || task.quantity == Quantity::radius_squared)
    return {form_factors(task, weight, depth), 10 * relative};
  return {on_light_front(task, weight, needs, depth), 10 * relative};
}

}  // namespace

std::array<double, 3> State::exponent(double q_squared) const {
  const double first = masses[0] * masses[0];
  return {first + q_squared / 4, masses[1] * masses[1] - first - mass * mass - q_squared / 2,
          mass * mass + q_squared / 4};
}

double State::threshold(int particle) const {
  const double own = masses[particle] * masses[particle];
  const double other = masses[1 - particle] * masses[1 - particle];
  return 4 * own - std::pow(std::max(0.0, mass * mass - own - other), 2) / other;
}

State State::swapped() const {
  State other = *this;
  std::swap(other.masses[0], other.masses[1]);
  return other;
}

std::vector<Estimate> measure(const State& state, Quantity quantity, const Points& points,
                              std::array<double, 2> charges, double rtol) {
  require(state.masses[0] > 0 && state.masses[1] > 0 && state.mass >= 0 &&
              state.mass < state.masses[0] + state.masses[1],
          "mass must be from 0 up to the sum of the two masses");
  require(!state.exchanges.empty() && state.count > 0 && rtol > 0 &&
              (!state.even || state.masses[0] == state.masses[1]),
          "a state needs an exchange, a count and an rtol above 0, and equal masses to be even");
  if (points.empty()) return {};
  Task task{state, quantity, points, charges};
  for (std::size_t i = 0; quantity == Quantity::form_factor && i < points.size(); ++i) {
    task.lowest = std::min(task.lowest, points[i][0]);
    task.highest = std::max(task.highest, points[i][0]);
  }
  const Needs needs = needs_of(task);
  if (!(needs.least_exponent > 1e-9)) {
    throw Inaccessible("the mass or Q² is at its threshold or past it; move away from that");
  }
  const auto affords = [&](Resolution own) {
    return own.depth <= max_depth && Grid(state, needs, own.depth).cost() < max_cost;
  };
  double depth = std::max(-std::log(rtol) - (quantity == Quantity::coupling ? 4 : 1.5), 8.5);
  while (depth > 6 && !affords({depth + depth_step, 1})) depth -= 1;
  // The coupling is of second order in the error of the weight.
  const double sensitivity = quantity == Quantity::coupling ? 0.07 : 0.5;
  const auto solve = [&](Resolution resolution) {
    const Pass pass = solve_at(task, needs, resolution.depth);
    std::vector<Reading> readings;
    readings.reserve(pass.values.size());
    for (const auto& [value, size] : pass.values) {
      readings.push_back({value, pass.noise * size, least_share * size,
                          sensitivity * std::max(std::abs(value), 0.01 * size)});
    }
    return readings;
  };
  return converge({rtol}, {depth, affords, false, depth_step, 0, 2}, solve);
}

}  // namespace secondsheet::schwinger
