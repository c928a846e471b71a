#include "secondsheet/solvers/eigenstates.hpp"

#include <algorithm>

#include "secondsheet/numerics/ritz.hpp"

namespace secondsheet {
namespace {

constexpr double min_followed_gap = 0.02;  // closer states could mix on the way to the next grid
// A state goes unseen if its share of the guess is below the residual.
constexpr double nodeless_residual = 3e-4;
// The same where only the factors 1 - cλ are wanted. Eigenvalues are seldom as close as this.
constexpr double factor_residual = 1e-5;
// Where only the factors 1 - cλ are wanted, a cλ below this has only to be known to be small.
constexpr double small_factor = 0.3;
constexpr double small_leniency = 6;
constexpr double faded_leniency = 30;  // times the slack

std::vector<RitzPair> search(const Discretisation& discretisation, const EigenGoal& goal,
                             const Spectrum& spectrum) {
  const auto dominant = [&](double residual, double relaxed) {
    return dominant_eigenpairs(discretisation.action(), discretisation.size(), goal.count, residual,
                               spectrum.multiplicity, relaxed, goal.ranking);
  };
  if (goal.vectors) return dominant(goal.tolerance, 0);
  if (goal.count == 1 && goal.ranking.direction == 0) {
    const double residual = spectrum.nodeless ? nodeless_residual : spectrum.search_residual;
    std::optional<SplitArray> guess = discretisation.ground_state_guess();
    std::optional<RitzPair> pair =
        guess ? isolated_eigenpair(discretisation.action(), std::move(*guess),
                                   std::min(goal.tolerance, residual * residual))
              : std::nullopt;
    if (pair) return {std::move(*pair)};
  }
  const double residual = goal.ranking.slack > 0 ? factor_residual : spectrum.search_residual;
  return dominant(std::min(goal.tolerance, residual), spectrum.multiplicity == 1 ? residual : 0.0);
}

std::optional<std::vector<RitzPair>> follow(const Discretisation& discretisation,
                                            const EigenGoal& goal, const Start& start) {
  if (start.count != goal.count && !(start.count < goal.count && goal.ranking.floor > -infinity))
    return std::nullopt;
  std::vector<SplitArray> guesses;
  for (const std::any& seed : start.seeds) {
    std::optional<SplitArray> guess = discretisation.from_seed(seed);
    if (!guess) return std::nullopt;
    guesses.push_back(std::move(*guess));
  }
  const double tolerance =
      goal.vectors ? goal.tolerance * goal.tolerance : goal.tolerance / start.condition;
  if (guesses.size() > 1)
    return follow_eigenpairs(discretisation.action(), std::move(guesses), tolerance, start.gap,
                             goal.ranking);
  return follow_eigenpairs(discretisation.action(), std::move(guesses.at(0)), start.count,
                           tolerance, start.gap, goal.ranking);
}

// G times a right eigenvector is the left one, so the quotient with it is of second order in the
// residual, if that is small against the gap.
Eigenstate improved(const Discretisation& discretisation, const RitzPair& pair,
                    const Spectrum& spectrum) {
  SplitArray vector = pair.vector;
  add_multiple(1.0 / pair.value, pair.remainder, vector);
  SplitArray dual = discretisation.dual(vector);
  const Complex along = bilinear(dual, pair.vector);
  const Complex shift = bilinear(dual, pair.remainder);
  const double size = modulus(pair.value);
  const double residual = length(pair.remainder);
  const double condition = length(dual) / modulus(along);
  const double mixed = std::min(2.0, residual / (pair.gap + 1e-300)) + spectrum.asymmetry;
  const double noise = condition * (residual * mixed + std::abs(pair.residual - residual));
  return {pair.value + shift / along, noise + spectrum.noise * size,
          std::move(vector),          std::move(dual),
          along + shift / pair.value, condition,
          pair.residual / size,       pair.gap / size};
}

std::optional<Start> start_from(const Discretisation& discretisation,
                                const std::vector<Eigenstate>& states, Ranking ranking) {
  SplitArray sum = zeros(discretisation.size());
  double gap = states.empty() ? 0 : 1;
  double condition = 1;
  for (const Eigenstate& state : states) {
    add_multiple(1.0, state.vector, sum);
    if (!ranking.is_faded(state.value)) condition = std::max(condition, state.condition / 3);
    // Smaller eigenvalues of any sign could take the place of one that is followed.
    gap = std::min(gap, ranking.of(state.value) > 0 ? state.gap : 0.0);
  }
  if (!(gap > min_followed_gap)) return std::nullopt;
  return Start{
      {discretisation.to_seed(sum)}, static_cast<int>(states.size()), gap, false, condition};
}

}  // namespace

std::vector<Eigenstate> eigenstates(const Discretisation& discretisation, const EigenGoal& goal,
                                    std::optional<Start>& start) {
  const Spectrum spectrum =
      discretisation.spectrum(goal.ranking.expected > 0 ? goal.ranking.expected : goal.count);
  std::optional<std::vector<RitzPair>> followed;
  if (start) followed = follow(discretisation, goal, *start);
  const std::vector<RitzPair> pairs =
      followed ? std::move(*followed) : search(discretisation, goal, spectrum);
  std::vector<Eigenstate> states;
  states.reserve(pairs.size());
  for (const RitzPair& pair : pairs) {
    if (goal.ranking.of(pair.value) < goal.ranking.floor) break;
    states.push_back(improved(discretisation, pair, spectrum));
  }
  start = start_from(discretisation, states, goal.ranking);
  return states;
}

Eigenstate last_eigenstate(const Discretisation& discretisation, int count, Ranking ranking,
                           double tolerance) {
  const Spectrum spectrum = discretisation.spectrum(count);
  const EigenGoal goal{
      count, {ranking.direction}, std::min(tolerance, spectrum.search_residual), true};
  return improved(discretisation, search(discretisation, goal, spectrum).back(), spectrum);
}

Readings inverse_eigenvalues(const Discretisation& discretisation, const EigenGoal& goal,
                             std::optional<Start>& start, std::vector<SplitArray>* vectors) {
  const Ranking& ranking = goal.ranking;
  Readings readings;
  readings.values.reserve(goal.count);
  for (const Eigenstate& state : eigenstates(discretisation, goal, start)) {
    if (vectors != nullptr) vectors->push_back(state.vector);
    const double size = 1 / modulus(state.value);
    const bool small = ranking.slack > 0 && std::abs(ranking.coupling) < small_factor * size;
    const double leniency = ranking.leniency(state.value) * (small ? small_leniency : 1);
    const double allowed =
        std::max(leniency, ranking.is_faded(state.value) ? faded_leniency * ranking.slack : 0);
    readings.values.push_back({1.0 / state.value, state.noise * size * size,
                               allowed > 1 ? allowed * size : 0, leniency * size, 0.0,
                               small && ranking.direction == 0});
    readings.widen_profile(discretisation.by_harmonic(state.dual, state.vector),
                           leniency * modulus(state.norm));
  }
  // Each of the states must have been free to lie in a harmonic of its own.
  if (readings.values.size() > readings.profile.size()) start.reset();
  // To a search it is all the same whether one has just sunk below the floor.
  const double below_floor = (ranking.direction < 0 ? -2 : 2) / ranking.floor;
  readings.values.resize(goal.count, {below_floor, 0, ranking.slack > 0 ? 1e30 : 0, 0.0});
  return readings;
}

}  // namespace secondsheet
