#include "secondsheet/systems/scalars/model.hpp"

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

double threshold(const Model& model) {
  return 0.5 * (lightest_mass(model.propagators[0]) + lightest_mass(model.propagators[1]));
}

double lightest_exchange(const Model& model) {
  double beta = infinity;
  for (const Exchange& exchange : model.exchanges) beta = std::min(beta, exchange.beta);
  return beta;
}

int max_multiplicity(const Model& model, int count) {
  if (lightest_exchange(model) >= 0.01) return 1;
  return std::min(count, 1 + static_cast<int>(std::sqrt(2.0 * count)));
}

}  // namespace secondsheet
