#include "secondsheet/numerics/refinement.hpp"

#include <algorithm>

namespace secondsheet {
namespace {

constexpr double clear_gain = 0.6;

double excess_of(const Trial& trial, Tolerance tolerance) {
  double excess = 0;
  for (std::size_t k = 0; k < trial.values.size(); ++k) {
    const auto [value, error] = trial.values[k];
    const double ratio = error / (tolerance.allowed(value, trial.least_sizes[k]) + 1e-300);
    excess = std::max(excess, std::isnan(ratio) ? infinity : ratio);
  }
  return excess;
}

bool is_only_noise(const Trial& trial, Tolerance tolerance) {
  for (std::size_t k = 0; k < trial.values.size(); ++k) {
    const auto [value, error] = trial.values[k];
    if (!(error <= tolerance.allowed(value, trial.least_sizes[k]) || error < 3 * trial.noise[k]))
      return false;
  }
  return trial.at_precision;
}

}  // namespace

std::vector<Estimate> refine(Tolerance tolerance, int patience, const Refiner& next) {
  Trial best;
  double excess = 1;
  for (int stalls = 0; stalls < patience;) {
    std::optional<Trial> trial = next(excess);
    if (!trial) break;
    trial->noise.resize(trial->values.size());
    trial->least_sizes.resize(trial->values.size());
    for (Estimate& estimate : trial->values) {
      if (std::isnan(estimate.error)) estimate.error = infinity;
    }
    excess = excess_of(*trial, tolerance);
    const bool done = excess <= 1 || is_only_noise(*trial, tolerance);
    for (std::size_t k = 0; k < best.values.size(); ++k) {
      const double moved = modulus(best.values[k].value - trial->values[k].value) - trial->noise[k];
      if (moved > best.values[k].error) best.values[k].error = moved;
    }
    const double best_excess = best.values.empty() ? infinity : excess_of(best, tolerance);
    stalls = excess < clear_gain * best_excess ? 0 : stalls + 1;
    if (best.values.empty() || excess < best_excess) best = std::move(*trial);
    if (done) break;
  }
  return std::move(best.values);
}

}  // namespace secondsheet
