// The kernel of an equation with one leg or both on shell.
#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/equation.hpp"

namespace secondsheet {
namespace {

Complex raised(Complex base, int exponent) {
  Complex product = 1;
  for (int k = 0; k < exponent; ++k) product *= base;
  return product;
}

// A momentum in one channel, with amplitudes on the structures that a kernel convolves.
struct End {
  int channel;
  Complex time;
  Complex momentum;
  const std::vector<Complex>& amplitudes;
};

void add_waves(const std::vector<Term>& terms, const std::vector<Structure>& structures,
               int channels, const End& out, const End& in, Estimate& sum) {
  const Complex p = out.momentum;
  const Complex q = in.momentum;
  for (const Term& term : terms) {
    const Complex transfer = out.time + (term.crossed ? 1.0 : -1.0) * in.time;
    for (int s = 0; s < static_cast<int>(structures.size()); ++s) {
      const Complex weight = g_squared * term.between(out.channel, in.channel, channels) *
                             term.on(s) * term.sign(structures[s].l) * out.amplitudes[s] *
                             in.amplitudes[s];
      if (weight == 0.0) continue;
      const Estimate wave = term.kernel->partial_wave(
          structures[s].l, (p - q) * (p - q) + transfer * transfer, 2.0 * p * q);
      sum.value += weight * wave.value;
      sum.error += modulus(weight) * wave.error;
    }
  }
}

Complex form_factor_at(const Equation& equation, const Separable& term, const End& end) {
  Complex sum = 0;
  for (int s = 0; s < static_cast<int>(end.amplitudes.size()); ++s) {
    if (end.amplitudes[s] != 0.0)
      sum += end.amplitudes[s] * equation.form_factor(term, end.channel, s, end.time, end.momentum);
  }
  return sum;
}

Estimate born_between(const Equation& equation, const End& out, const External& external) {
  const OnShell& state = equation.on_shell(external);
  const End in{external.channel, state.time, state.momentum, external.amplitudes};
  const auto channels = static_cast<int>(equation.channels.size());
  Estimate sum{0.0, 0.0};
  add_waves(equation.terms, equation.structures, channels, out, in, sum);
  for (const DerivativeTerms& group : equation.derivatives) {
    const std::vector<Complex> after =
        apply_at(group.after, group.inner.size(), out.amplitudes, out.time, out.momentum);
    const std::vector<Complex> before = equation.through(group, group.before, external);
    add_waves(group.terms, group.inner, channels, {out.channel, out.time, out.momentum, after},
              {in.channel, in.time, in.momentum, before}, sum);
  }
  for (const Separable& term : equation.separables) {
    if (equation.is_own_state(term)) continue;
    const Complex value = g_squared * term.strength / term.gap *
                          form_factor_at(equation, term, out) * form_factor_at(equation, term, in);
    // Rounding grows towards the bare mass, and towards the pole of v.
    const double to_pole = modulus(1.0 + raised(in.momentum / term.cutoff, 2));
    sum.value += value;
    sum.error += epsilon * modulus(value) *
                 (4 * term.gap_scale / modulus(term.gap) +
                  8 * (equation.structures[0].l + 2) * (1 + 1 / (to_pole + 1e-300)));
  }
  return sum;
}

}  // namespace

std::vector<Complex> apply_at(const std::vector<Monomial>& monomials, std::size_t rows,
                              const std::vector<Complex>& amplitudes, Complex time,
                              Complex momentum, int channel) {
  const Complex square = time * time + momentum * momentum;
  std::vector<Complex> image(rows);
  for (const Monomial& term : monomials) {
    if (amplitudes[term.column] == 0.0 || (term.channel >= 0 && term.channel != channel)) continue;
    image[term.row] += term.factor * amplitudes[term.column] * raised(time, term.axial) *
                       raised(momentum, term.transverse) *
                       raised(square, (term.radial - term.axial - term.transverse) / 2);
  }
  return image;
}

Complex Equation::form_factor(const Separable& term, int channel, int structure, Complex time,
                              Complex momentum) const {
  Complex sum = 0;
  for (const Separable::Part& part : term.parts) {
    if (part.channel != channel || part.structure != structure) continue;
    const double square = term.cutoff * term.cutoff;
    const Complex pole = square / (square + momentum * momentum + raised(time - part.time, 2));
    sum += part.weight * pole * raised(momentum * pole, structures[structure].l);
  }
  return sum;
}

Complex Equation::form_factor(const Separable& term, const External& external) const {
  const OnShell& state = on_shell(external);
  return form_factor_at(*this, term,
                        {external.channel, state.time, state.momentum, external.amplitudes});
}

std::vector<Complex> Equation::through(const DerivativeTerms& group,
                                       const std::vector<Monomial>& vertex,
                                       const External& external) const {
  const OnShell& state = on_shell(external);
  return apply_at(vertex, group.inner.size(), external.amplitudes, state.time, state.momentum);
}

Estimate Equation::born(const External& out, const External& in) const {
  const OnShell& state = on_shell(out);
  return born_between(*this, {out.channel, state.time, state.momentum, out.amplitudes}, in);
}

Complex Equation::born(int structure, Complex radius, double z, const External& in,
                       int channel) const {
  std::vector<Complex> alone(structures.size());
  alone[structure] = 1;
  const End out{channel, radius * z, radius * std::sqrt((1 - z) * (1 + z)), alone};
  return born_between(*this, out, in).value;
}

}  // namespace secondsheet
