#include "secondsheet/systems/three_body/degrees.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "secondsheet/systems/three_body/faddeev.hpp"

namespace secondsheet::three_body {
namespace {

using History = std::map<int, std::vector<Reading>>;

constexpr int patience_in_degrees = 100;  // a stall may be the oscillation

// These were chosen on series up to the degree 34, and tests/sweeps/three_body_sweep.py checks
// them.
constexpr double degree_offset = 3;  // an error falls as a power of the degree plus this
constexpr double safety = 1.15;
constexpr double fastest_fall = 14;  // as such a power, of the error from one degree to the next
constexpr double slowest_power = 0.7;
constexpr double early_spread = 1e-3;  // above this the asymptotic power cannot be relied on

// Of value `k` at one degree, from those of the period before it.
double error_at(const History& history, int degree, std::size_t k, double fastest) {
  double power = fastest;
  const Reading& own = history.at(degree)[k];
  const auto value = [&](int below) { return history.at(degree - below)[k].value; };
  double spread = 0;
  for (int below = degree_step; below <= period; below += degree_step)
    spread = std::max(spread, modulus(value(below) - own.value));
  const double shifted = degree + degree_offset;
  const Complex first = value(period - degree_step) - value(period);
  const Complex last = own.value - value(degree_step);
  const bool is_steady =
      (first * std::conj(last)).real() > 0 && modulus(own.value - value(period)) == spread;
  if (is_steady && spread > early_spread * own.sensitivity()) {
    const double seen =
        std::log(modulus(first / last)) / std::log((shifted - 1) / (shifted - period + 1)) - 1;
    power = std::clamp(seen, std::min(slowest_power, power), power);
  }
  const double error = safety * spread / (std::pow(shifted / (shifted - period), power) - 1);
  if (history.count(degree - degree_step - period) == 0) return error;
  // Where a quick and a slow part of the error cancel, a whole period can be flat.
  return std::max(error, error_at(history, degree - degree_step, k, fastest) *
                             std::pow(1 - degree_step / shifted, fastest_fall));
}

Trial judge_last(const History& history, const Climb& how) {
  const auto& [degree, last] = *history.rbegin();
  const double drift = 1 + std::log(std::max(how.resolving / (degree + degree_offset), 1.0));
  Trial trial;
  for (std::size_t k = 0; k < last.size(); ++k) {
    const double error = drift * error_at(history, degree, k, how.power) + last[k].noise;
    trial.values.push_back({last[k].value, std::isnan(error) ? infinity : error});
    trial.noise.push_back(last[k].noise);
    trial.least_sizes.push_back(last[k].least_size);
  }
  how.widen(trial.values);
  return trial;
}

}  // namespace

std::vector<Estimate> climb(const Climb& how,
                            const std::function<std::vector<Reading>(int)>& solve) {
  History history;
  int degree = first_degree + how.fixed % degree_step;
  const auto solve_next = [&] {
    history[degree] = solve(degree);
    degree += degree_step;
  };
  while (degree <= std::max(how.fixed, first_degree + period)) solve_next();
  // The last degree stands even if its error is larger, since it may show a state that was missing.
  Trial last = judge_last(history, how);
  bool is_first = true;
  const auto next = [&](double /*excess*/) -> std::optional<Trial> {
    if (std::exchange(is_first, false)) return last;
    if (!how.affords(degree)) return std::nullopt;
    try {
      solve_next();
    } catch (const OutOfMemory&) {
      return std::nullopt;
    }
    return last = judge_last(history, how);
  };
  if (how.fixed == 0) refine({how.rtol}, patience_in_degrees, next);
  return last.values;
}

}  // namespace secondsheet::three_body
