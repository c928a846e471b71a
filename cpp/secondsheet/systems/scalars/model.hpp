// Two scalars that interact by ladder exchanges. Every mass is in units of m.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// One term 16π² c · strength / (q² + β²) of the kernel, where c is the overall coupling.
struct Exchange {
  double beta;
  double strength = 1;
};

/// One term residue / (p² + mass²) of a propagator, with Re mass > 0.
struct PropagatorPole {
  Complex mass = 1;
  Complex residue = 1;

  bool operator==(const PropagatorPole& other) const {
    return mass == other.mass && residue == other.residue;
  }
};

using Propagator = std::vector<PropagatorPole>;

/// `Model{{{beta}}}` is the paper's model.
struct Model {
  std::vector<Exchange> exchanges;
  std::array<Propagator, 2> propagators{Propagator(1), Propagator(1)};
  bool identical = true;  ///< the symmetrised kernel: even l, even in relative time
  /// The first particle's share of the total momentum, where no particle is on shell.
  std::optional<double> partition = std::nullopt;
};

/// The lightest real pole, which is the particle that scatters; null if there is none.
const PropagatorPole* particle_pole(const Propagator& propagator);

/// The smallest real part of a pole's mass.
double lightest_mass(const Propagator& propagator);

/// Im √t at which the lightest poles of the two propagators can first meet.
double threshold(const Model& model);

/// The smallest β.
double lightest_exchange(const Model& model);

/// How many of the `count` largest eigenvalues can coincide, or nearly. That takes the higher
/// symmetry of a massless exchange.
int max_multiplicity(const Model& model, int count);

}  // namespace secondsheet
