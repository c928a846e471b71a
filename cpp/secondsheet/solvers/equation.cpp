#include "secondsheet/solvers/equation.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet {

Outline Equation::outline() const {
  Outline sum = terms[0].kernel->outline();
  for (std::size_t k = 1; k < terms.size(); ++k) sum.include(terms[k].kernel->outline());
  for (const Term& term : terms) sum.positive = sum.positive && !term.crossed;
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

Estimate Equation::born(const External& out, const External& in) const {
  const Complex p = on_shell(out).momentum;
  const Complex q = on_shell(in).momentum;
  Estimate sum{0.0, 0.0};
  for (const Term& term : terms) {
    const Complex transfer = on_shell(out).time + (term.crossed ? 1.0 : -1.0) * on_shell(in).time;
    for (int s = 0; s < static_cast<int>(structures.size()); ++s) {
      const Complex weight =
          g_squared * term.between(out.channel, in.channel, static_cast<int>(channels.size())) *
          term.on(s) * term.sign(structures[s].l) * out.amplitudes[s] * in.amplitudes[s];
      if (weight == 0.0) continue;
      const Estimate wave = term.kernel->partial_wave(
          structures[s].l, (p - q) * (p - q) + transfer * transfer, 2.0 * p * q);
      sum.value += weight * wave.value;
      sum.error += modulus(weight) * wave.error;
    }
  }
  return sum;
}

Complex Equation::born(int structure, Complex radius, double z, const External& in,
                       int channel) const {
  const Complex p = on_shell(in).momentum;
  const Complex slope = 2.0 * radius * p * std::sqrt((1 - z) * (1 + z));
  const Complex time = on_shell(in).time;
  Complex sum = 0;
  for (const Term& term : terms) {
    const Complex start =
        radius * radius + p * p - slope + time * (time + (term.crossed ? 2 : -2) * z * radius);
    sum += term.between(channel, in.channel, static_cast<int>(channels.size())) *
           term.on(structure) * term.sign(structures[structure].l) *
           term.kernel->partial_wave(structures[structure].l, start, slope).value;
  }
  return g_squared * in.amplitudes[structure] * sum;
}

int max_multiplicity(const Outline& outline, int count) {
  if (outline.range() >= 0.01) return 1;
  return std::min(count, 1 + static_cast<int>(std::sqrt(2.0 * count)));
}

}  // namespace secondsheet
