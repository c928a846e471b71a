// A propagator as a sum of poles. Every mass is in units of m.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// One term residue / (p² + mass²) of a propagator, with Re mass > 0.
struct PropagatorPole {
  Complex mass = 1;
  Complex residue = 1;

  bool operator==(const PropagatorPole& other) const {
    return mass == other.mass && residue == other.residue;
  }
};

using Propagator = std::vector<PropagatorPole>;

/// The lightest real pole, which is the particle that scatters; null if there is none.
const PropagatorPole* particle_pole(const Propagator& propagator);

/// The smallest real part of a pole's mass.
double lightest_mass(const Propagator& propagator);

}  // namespace secondsheet
