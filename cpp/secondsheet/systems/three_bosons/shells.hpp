// The residues that the integral over the relative energy leaves behind.
//
// With half of the total mass M on either side, that integral passes the spectator's pole on the
// wrong side for k² < M²/4 - 1, and the dimer's for k² < M²/4 - m_d². Each residue is an integral
// over k, which holds all the thresholds, and which runs below the real axis to get round them.
#pragma once

#include <vector>

#include "secondsheet/systems/three_bosons/pair.hpp"

namespace secondsheet::three_bosons {

/// A point at which the spectator or the dimer is on shell.
struct ShellNode {
  Complex momentum;
  /// The relative energy ik₄ plus 1/2. It vanishes for three particles at rest.
  Complex energy;
  Complex weight;  ///< with both propagators
};

/// The total mass, and how it is approached.
struct Energy {
  Complex mass;
  Complex excess;  ///< M - 3, with all its digits
  /// Whether Im M < 0 is reached through the cut of three particles. Otherwise Im M ≥ 0.
  bool continued;
  double angle;  ///< at which the paths in k leave the real axis
};

/// The nodes of both integrals, for a relative error exp(-depth).
std::vector<ShellNode> shell_nodes(const Pair& pair, const Energy& energy, double depth);

/// The node at which both are on shell, with Im k ≥ 0 and no weight.
ShellNode external_node(const Dimer& dimer, const Energy& energy);

/// The s wave of the exchanged particle's propagator between two nodes.
Complex exchange(const ShellNode& one, const ShellNode& other);

}  // namespace secondsheet::three_bosons
