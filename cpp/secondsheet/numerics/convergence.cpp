#include "secondsheet/numerics/convergence.hpp"

namespace secondsheet {

std::vector<Estimate> converge(Tolerance tolerance, const Schedule& schedule,
                               const std::function<std::vector<Reading>(Resolution)>& solve) {
  constexpr int stalls = 2;
  constexpr double at_precision = 30;  // a depth past which only rounding is left
  Resolution resolution{schedule.depth, 0};
  std::vector<Reading> coarse = solve(resolution);
  return refine(tolerance, stalls, [&](double excess) -> std::optional<Trial> {
    const Resolution next{resolution.depth + schedule.step, resolution.turn + 1};
    if (next.turn > 1 && !schedule.affords(next)) return std::nullopt;
    const Resolution bolder{
        next.depth + std::min(std::floor(std::log(excess)), schedule.most_added), next.turn};
    resolution = bolder.depth > next.depth && schedule.affords(bolder) ? bolder : next;
    std::vector<Reading> fine = solve(resolution);
    Trial trial{{}, {}, resolution.depth > at_precision};
    for (std::size_t k = 0; k < fine.size(); ++k) {
      const auto [value, noise, least_size, scale] = fine[k];
      // Two solves can agree by accident, so the error that the finer one aims at is a floor.
      const double unseen = (2 * std::exp(-resolution.depth) + 50 * epsilon) *
                            scale.value_or(std::max(modulus(value), least_size));
      const double change = change_of(coarse, fine, k, schedule.unordered);
      trial.values.push_back({value, schedule.caution * change + noise + unseen});
      trial.noise.push_back(noise);
      trial.least_sizes.push_back(least_size);
    }
    coarse = std::move(fine);
    return trial;
  });
}

}  // namespace secondsheet
