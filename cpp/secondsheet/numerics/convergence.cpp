#include "secondsheet/numerics/convergence.hpp"

namespace secondsheet {
namespace {

constexpr double tail_caution = 3;  // on the extrapolated sum of the harmonics

// Fits a geometric series to the envelope of the last terms. A term can be small by accident, so
// the terms before it have their say too.
Tail extrapolate(const std::vector<double>& profile) {
  const int size = static_cast<int>(profile.size());
  const int window = std::max(1, size / 5);
  const auto envelope = [&](int back) {
    const auto end = profile.end() - back * window;
    return *std::max_element(end - window, end) + 1e-300;
  };
  Tail tail{size == 1 ? 1.0 : 0.0, 0.5};
  for (int back = 0; back < 2 && (back + 2) * window <= size; ++back) {
    const double ratio =
        std::min(std::pow(envelope(back) / envelope(back + 1), 1.0 / window), 1 - 1.0 / size);
    const double sum =
        envelope(back) * std::pow(ratio, back * window + 0.5 * (window + 1)) / (1 - ratio);
    if (back == 0 || sum > tail.sum) tail = {sum, ratio};
  }
  return tail;
}

}  // namespace

void Readings::widen_profile(const std::vector<double>& terms, double unit) {
  profile.resize(terms.size());
  for (std::size_t n = 0; unit > 0 && n < terms.size(); ++n)
    profile[n] = std::max(profile[n], terms[n] / unit);
}

// A faded sum has no tail to extrapolate.
Pass::Pass(Resolution used, Readings readings)
    : resolution(used),
      values(std::move(readings.values)),
      tail(used.faded > 0 ? Tail{} : extrapolate(readings.profile)) {}

Trial compare(const Pass& coarse, const Pass& fine, const ErrorRule& rule) {
  const double depth = fine.resolution.depth;
  const double unseen =
      tail_caution * fine.tail.sum + rule.margin * std::exp(-depth / rule.effort) + rule.rounding;
  Trial trial{{}, {}, std::exp(-depth) < epsilon + 8 * rule.rounding};
  trial.values.reserve(fine.values.size());
  trial.noise.reserve(fine.values.size());
  trial.least_sizes.reserve(fine.values.size());
  for (std::size_t k = 0; k < fine.values.size(); ++k) {
    const Reading& own = fine.values[k];
    const Reading& before = coarse.values[k];
    const double change = own.by_size ? std::abs(modulus(own.value) - modulus(before.value))
                                      : change_of(coarse.values, fine.values, k, rule.unordered);
    const double error = rule.caution * change + own.noise + unseen * own.sensitivity() +
                         2 * epsilon * modulus(own.value);
    const bool blind = own.saturating != 0.0 &&
                       modulus(own.saturating - before.saturating) > 0.5 * modulus(own.saturating);
    trial.values.push_back({own.value, blind ? infinity : error});
    trial.noise.push_back(own.noise);
    trial.least_sizes.push_back(own.least_size);
  }
  return trial;
}

std::vector<Estimate> converge(Tolerance tolerance, const Schedule& schedule,
                               const std::function<Readings(Resolution)>& solve) {
  const auto pass_at = [&](Resolution resolution) { return Pass(resolution, solve(resolution)); };
  Pass coarse = pass_at({schedule.depth, 0});
  return refine(tolerance, schedule.patience, [&](double excess) -> std::optional<Trial> {
    const Resolution next{coarse.resolution.depth + schedule.step, coarse.resolution.turn + 1};
    if (next.turn > 1 && !schedule.affords(next)) return std::nullopt;
    const Resolution bolder{
        next.depth + std::min(std::floor(std::log(excess)), schedule.most_added), next.turn};
    Pass fine = pass_at(bolder.depth > next.depth && schedule.affords(bolder) ? bolder : next);
    Trial trial = compare(coarse, fine, {schedule.caution, schedule.unordered});
    coarse = std::move(fine);
    return trial;
  });
}

}  // namespace secondsheet
