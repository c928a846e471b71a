// The Dirac matrices of the gluon between two quarks, l² γ_μ ⊗ γ_μ - l̸ ⊗ l̸, on the states of the
// pair.
#pragma once

#include <array>

#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"
#include "secondsheet/systems/three_body/states.hpp"

namespace secondsheet::three_body {

/// One j has the singlet and three triplets, each in four lanes.
inline constexpr int pair_states = 4 * lane_count;
using PairMatrix = std::array<double, pair_states * pair_states>;  ///< row by row

inline int pair_state(const Channel& channel, int lane) {
  return lane_count * (channel.pair_spin == 0 ? 0 : 2 + channel.lx - channel.pair_j) + lane;
}

/// Those that go with each of the kernel's four functions, into the degree n.
std::array<PairMatrix, harmonic::transverse_families> gluon_matrices(int n, int j);

}  // namespace secondsheet::three_body
