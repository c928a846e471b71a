#include "secondsheet/solvers/harmonic/eigenvalues.hpp"

#include <algorithm>

#include "secondsheet/numerics/ritz.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double min_followed_gap = 0.02;  // closer states could mix on the way to the next grid

// With a positive kernel and simple propagators the dominant state has no node on the first sheet.
// Elsewhere its share of a smooth guess can pass through zero.
bool is_nodeless(const Problem& problem) {
  const Equation& equation = problem.equation;
  const PropagatorPair& propagators = equation.channels[0].propagators;
  return !problem.second_sheet && problem.outline.positive && equation.channels.size() == 1 &&
         equation.structures.size() == 1 && propagators[0].size() == 1 &&
         propagators[1].size() == 1;
}

// Channels of the same particles can repeat an eigenvalue.
int most_alike(const Equation& equation) {
  std::ptrdiff_t most = 1;
  for (const Channel& channel : equation.channels) {
    const PropagatorPair swapped{channel.propagators[1], channel.propagators[0]};
    most = std::max(most, std::count_if(equation.channels.begin(), equation.channels.end(),
                                        [&](const Channel& other) {
                                          return other.propagators == channel.propagators ||
                                                 other.propagators == swapped;
                                        }));
  }
  return static_cast<int>(most);
}

std::vector<RitzPair> search(const Problem& problem, const System& system, int count,
                             Ranking ranking, double tolerance) {
  if (count == 1 && ranking.direction == 0) {
    // A state goes unseen if its share of the guess is below the residual.
    const double max_residual = is_nodeless(problem) ? 3e-4 : max_search_residual;
    std::optional<RitzPair> pair =
        isolated_eigenpair(system.action(), system.scaled(system.ground_state_guess()),
                           std::min(tolerance, max_residual * max_residual));
    if (pair) return {std::move(*pair)};
  }
  const int multiplicity =
      std::min(count, max_multiplicity(problem.outline, count) * most_alike(problem.equation));
  return dominant_eigenpairs(system.action(), system.size(), count,
                             std::min(tolerance, max_search_residual), multiplicity,
                             multiplicity == 1 ? max_search_residual : 0.0, ranking);
}

// Appends 1/λ, and gives Ψ. G₀ times a right eigenvector is the left one, so the quotient with it
// is of second order in the residual, if that is small against the gap.
SplitArray add_eigenvalue(const System& system, const RitzPair& pair, Ranking ranking,
                          Readings& readings) {
  SplitArray image = pair.vector;
  add_multiple(1.0 / pair.value, pair.remainder, image);
  SplitArray amplitude = system.unscaled(std::move(image));
  const SplitArray weighed = system.weighed(amplitude);
  const SplitArray left = system.unscaled(weighed);
  const Complex norm = bilinear(left, pair.vector);
  const Complex value = pair.value + bilinear(left, pair.remainder) / norm;
  const double size = 1 / std::abs(value);
  const double residual = length(pair.remainder);
  const double rounding = std::abs(pair.residual - residual);
  const double shift = residual * std::min(2.0, residual / (pair.gap + 1e-300)) + rounding;
  const double leniency = ranking.leniency(value) * (is_small(value, ranking) ? 6 : 1);
  readings.values.push_back({1.0 / value, length(left) / std::abs(norm) * shift * size * size,
                             leniency * size, leniency > 1 ? leniency * size / least_share : 0});
  readings.widen_profile(system.by_harmonic(amplitude, weighed), leniency * std::abs(norm));
  return amplitude;
}

}  // namespace

bool is_small(Complex value, Ranking ranking) {
  return ranking.slack > 0 && modulus(ranking.coupling * value) < 0.3;
}

Readings observe_eigenvalues(const Problem& problem, const System& system, int count,
                             Ranking ranking, double tolerance, const std::optional<Start>& start) {
  Readings readings(system.harmonics());
  if (std::optional<SplitArray> guess = start ? system.from_seed(start->seeds[0]) : std::nullopt;
      start && guess) {
    for (const RitzPair& pair : follow_eigenpairs(system.action(), system.scaled(std::move(*guess)),
                                                  count, tolerance, start->gap, ranking)) {
      add_eigenvalue(system, pair, ranking, readings);
    }
    return readings;
  }
  SplitArray sum(system.size());
  double gap = 1;
  const auto is_negligible = [ranking](const RitzPair& pair) {
    return ranking.of(pair.value) < ranking.floor;
  };
  for (const RitzPair& pair : search(problem, system, count, ranking, tolerance)) {
    // Smaller eigenvalues of any sign could take the place of one that is followed.
    if (is_negligible(pair) || !(ranking.of(pair.value) > 0)) gap = 0;
    if (is_negligible(pair)) {
      readings.values.push_back({(ranking.direction < 0 ? -2 : 2) / ranking.floor, 0, 0});
      continue;
    }
    add_multiple(1.0, add_eigenvalue(system, pair, ranking, readings), sum);
    gap = std::min(gap, pair.gap / (modulus(pair.value) + 1e-300));
  }
  // Each of the states must have been free to lie in a harmonic of its own.
  if (gap > min_followed_gap && count <= system.harmonics()) {
    readings.start = Start{{system.to_seed(std::move(sum))}, gap};
  }
  return readings;
}

}  // namespace secondsheet::harmonic
