// The inverse eigenvalues on one grid and basis.
#pragma once

#include "secondsheet/numerics/ranking.hpp"
#include "secondsheet/solvers/harmonic/readings.hpp"
#include "secondsheet/solvers/harmonic/system.hpp"

namespace secondsheet::harmonic {

/// One Krylov space sees two eigenvalues as one if they are closer than its residual, so a search
/// goes on to this one, whatever the tolerance.
inline constexpr double max_search_residual = 1e-7;

/// With a start it follows those states, and does not search. It then gives no start itself, so
/// that of two solves in a row one has searched.
Readings observe_eigenvalues(const Problem& problem, const System& system, int count,
                             Ranking ranking, double tolerance, const std::optional<Start>& start);

/// Whether only the factors 1 - cλ are wanted, and this λ only has to be known to be small.
bool is_small(Complex value, Ranking ranking);

}  // namespace secondsheet::harmonic
