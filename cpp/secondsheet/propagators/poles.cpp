#include "secondsheet/propagators/poles.hpp"

#include <algorithm>

namespace secondsheet {

const PropagatorPole* particle_pole(const Propagator& propagator) {
  const PropagatorPole* lightest = nullptr;
  for (const PropagatorPole& pole : propagator) {
    if (pole.mass.imag() != 0) continue;
    if (lightest == nullptr || pole.mass.real() < lightest->mass.real()) lightest = &pole;
  }
  return lightest;
}

double lightest_mass(const Propagator& propagator) {
  double mass = infinity;
  for (const PropagatorPole& pole : propagator) mass = std::min(mass, pole.mass.real());
  return mass;
}

}  // namespace secondsheet
