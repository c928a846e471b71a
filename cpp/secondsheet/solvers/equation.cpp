#include "secondsheet/solvers/equation.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet {

Outline Equation::outline() const {
  Outline sum = terms.empty() ? Outline{{}, infinity, false, true} : terms[0].kernel->outline();
  for (std::size_t k = 1; k < terms.size(); ++k) sum.include(terms[k].kernel->outline());
  for (const Term& term : terms) sum.positive = sum.positive && !term.crossed;
  for (const DerivativeTerms& group : derivatives) {
    for (const Term& term : group.terms) sum.include(term.kernel->outline());
  }
  if (!separables.empty()) sum.positive = sum.simple = false;
  return sum;
}

const OnShell& Equation::on_shell(const External& external) const {
  const std::optional<OnShell>& state = channels[external.channel].kinematics.on_shell;
  if (!state) throw std::invalid_argument("an external state needs kinematics on shell");
  return *state;
}

Complex Equation::sheet_weight(const External& external) const {
  const OnShell& state = on_shell(external);
  return external.crossed ? 2.0 * imaginary_unit * state.phase_space * state.residues : 0.0;
}

std::vector<Cut> Equation::cuts(int channel, const Outline& outline,
                                std::optional<Complex> radius) const {
  std::vector<Cut> all =
      propagator_cuts(channels[channel].propagators, channels[channel].kinematics);
  for (const Channel& other : channels) {
    const std::optional<OnShell>& state = other.kinematics.on_shell;
    if (state) add_exchange_cuts(outline.masses, state->radius(), true, all);
  }
  if (radius) add_exchange_cuts(outline.masses, *radius, false, all);
  return all;
}

int max_multiplicity(const Outline& outline, int count) {
  if (outline.range() >= 0.01) return 1;
  return std::min(count, 1 + static_cast<int>(std::sqrt(2.0 * count)));
}

}  // namespace secondsheet
