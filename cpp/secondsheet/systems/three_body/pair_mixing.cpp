#include "secondsheet/systems/three_body/pair_mixing.hpp"

namespace secondsheet::three_body {
namespace {

using Pauli = std::array<std::array<double, 2>, 2>;

// γ₄ is τ₃, and -iγ·x̂ is -iτ₂ σ·x̂, where the τ act on upper and lower.
constexpr Pauli unit_matrix{{{1, 0}, {0, 1}}};
constexpr Pauli tau_3{{{1, 0}, {0, -1}}};
constexpr Pauli tau_turn{{{0, -1}, {1, 0}}};

using LaneMatrix = std::array<double, lane_count * lane_count>;

LaneMatrix on_lanes(const Pauli& first, const Pauli& second) {
  LaneMatrix matrix{};
  for (int at = 0; at < lane_count * lane_count; ++at) {
    for (int out = 0; out < 4; ++out) {
      for (int in = 0; in < 4; ++in) {
        matrix[at] += lane_factor(at / lane_count, out / 2, out % 2) * first[out / 2][in / 2] *
                      second[out % 2][in % 2] * lane_factor(at % lane_count, in / 2, in % 2);
      }
    }
  }
  return matrix;
}

// For γ₄ and then for -iγ, on the first quark, on the second, and on both.
const std::array<std::array<LaneMatrix, 3>, 2> lanes{
    {{on_lanes(tau_3, unit_matrix), on_lanes(unit_matrix, tau_3), on_lanes(tau_3, tau_3)},
     {on_lanes(tau_turn, unit_matrix), on_lanes(unit_matrix, tau_turn),
      on_lanes(tau_turn, tau_turn)}}};

// For the singlet, and the triplets with l = j - 1, j and j + 1. It is -1 for one that j = 0 lacks.
int orbital_of(int wave, int j) {
  if (j == 0 && (wave == 1 || wave == 2)) return -1;
  return wave == 0 ? j : j + wave - 2;
}

// σ·x̂ of one of the two, between waves whose l differ by 1.
double spin_along(int to, int from, int j, int which) {
  const int moved = to % 2 == 1 ? to : from;
  const double low = std::sqrt(j / (2 * j + 1.0));
  const double high = std::sqrt((j + 1) / (2 * j + 1.0));
  if (to + from - moved == 2) return moved == 1 ? -high : -low;
  return (which == 0 ? 1 : -1) * (moved == 1 ? low : -high);
}

// -iγ·x̂ of one of the two in four dimensions, from the degree n to a neighbour.
PairMatrix slashed_unit(int which, int n, int to_n, int j) {
  PairMatrix matrix{};
  for (int waves = 0; waves < 4 * 4; ++waves) {
    const int to = waves / 4;
    const int from = waves % 4;
    const int l = orbital_of(from, j);
    const int to_l = orbital_of(to, j);
    const bool spatial = std::abs(to_l - l) == 1;
    if (l < 0 || to_l < 0 || (!spatial && to != from)) continue;
    const double factor =
        step_between(n, l, to_n, to_l) *
        (spatial ? (to_n - to_l == n - l ? 1 : -1) * spin_along(to, from, j, which) : n - to_n);
    const LaneMatrix& own = lanes[spatial ? 1 : 0][which];
    for (int at = 0; at < lane_count * lane_count; ++at)
      matrix[(to * lane_count + at / lane_count) * pair_states + from * lane_count +
             at % lane_count] = factor * own[at];
  }
  return matrix;
}

void add_pair_product(double factor, const PairMatrix& a, const PairMatrix& b, PairMatrix& sum) {
  for (int at = 0; at < pair_states * pair_states; ++at) {
    for (int k = 0; a[at] != 0 && k < pair_states; ++k)
      sum[at - at % pair_states + k] += factor * a[at] * b[at % pair_states * pair_states + k];
  }
}

}  // namespace

std::array<PairMatrix, harmonic::transverse_families> gluon_matrices(int n, int j) {
  std::array<PairMatrix, harmonic::transverse_families> all{};
  for (int to = 0; to < pair_states; ++to) {
    const double spins = to < lane_count ? -3 : 1;  // σ₁·σ₂
    for (int lane = 0; lane < lane_count; ++lane) {
      const int at = to % lane_count * lane_count + lane;
      all[harmonic::plain][to * pair_states + to - to % lane_count + lane] =
          lanes[0][2][at] - spins * lanes[1][2][at];
    }
  }
  for (int which = 0; which < 2; ++which) {
    for (const int middle : {n - 1, n + 1}) {
      const PairMatrix last = slashed_unit(which, middle, n, j);
      for (const int start : {middle - 1, middle + 1}) {
        const PairMatrix first = slashed_unit(1 - which, start, middle, j);
        add_pair_product(0.5, last, first, all[harmonic::family_between(n, start)]);
        if (start == n)
          add_pair_product(0.5 * harmonic::difference_factor(n, middle), last, first,
                           all[harmonic::difference]);
      }
    }
  }
  return all;
}

}  // namespace secondsheet::three_body
