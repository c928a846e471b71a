#include "model/model.hpp"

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

double lightest_exchange(const Model& model) {
  double beta = infinity;
  for (const Exchange& exchange : model.exchanges) beta = std::min(beta, exchange.beta);
  return beta;
}

}  // namespace secondsheet
