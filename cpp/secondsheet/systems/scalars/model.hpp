// Two scalars that interact by ladder exchanges. Every mass is in units of m.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/forces/forces.hpp"

namespace secondsheet {

/// One term 16π² c · strength / (q² + β²) of the kernel, where c is the overall coupling.
struct Exchange {
  double beta;
  double strength = 1;
};

/// `Model{{{beta}}}` is the paper's model.
struct Model {
  std::vector<Exchange> exchanges;
  PropagatorPair propagators{Propagator(1), Propagator(1)};
  bool identical = true;  ///< the symmetrised kernel: even l, even in relative time
  /// The first particle's share of the total momentum, where no particle is on shell.
  std::optional<double> partition = std::nullopt;
  /// Kernels of any kind, beside the exchanges or instead of them.
  std::vector<Term> kernels = {};
  /// If set, kernels that are costly to fill serve nearby energies too. Whoever changes the model
  /// must give it a new one.
  std::shared_ptr<Cache> fills = nullptr;
  /// Vector exchanges and separable terms, which add to the kernel.
  forces::Forces forces = {};
};

/// Im √t at which the lightest poles of the two propagators can first meet.
double threshold(const Model& model);

/// The smallest β, or the least real part of the mass of another kernel's singularity.
double lightest_exchange(const Model& model);

/// `max_multiplicity` of the model's kernel.
int max_multiplicity(const Model& model, int count);

/// `kinematics_at` for the model. Throws std::invalid_argument if it has no on-shell amplitude.
Kinematics kinematics_at(const Model& model, Complex sqrt_t, bool on_shell);

/// The propagator cuts C₁ and, with particles on shell, the exchange cuts C₂.
std::vector<Cut> cuts_of(const Model& model, const Kinematics& kinematics);

/// The cuts C₃ of the kernel that leads to an external momentum with √X = `radius`.
std::vector<Cut> off_shell_cuts(const Model& model, Complex radius);

/// Whether only functions even in z take part. Every driving term is even, but an unsymmetrised
/// kernel also has odd eigenfunctions.
bool is_even_in_z(const Model& model, const Kinematics& kinematics, const Request& request);

/// Puts the model's kernel in place of the equation's.
void put_kernel(const Model& model, Equation& equation);

/// The equation of the partial wave and sheet that the request names.
Equation equation_of(const Model& model, const Kinematics& kinematics, const Request& request);

}  // namespace secondsheet
