#include "secondsheet/systems/scalars/amplitude.hpp"

#include <algorithm>
#include <numeric>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/systems/scalars/solve.hpp"

namespace secondsheet {
namespace {

constexpr int max_summed_l = 120;
constexpr double weak_eigenvalue = 0.5;  // a wave with no larger |cλ| has no resonance

// Z₁Z₂ g² K(2p² (1 - cos θ)), averaged with θ → π - θ for identical particles.
std::vector<Estimate> born_amplitudes(const Model& model, const Equation& equation,
                                      const std::vector<double>& cosines) {
  const OnShell& on_shell = equation.on_shell(equation.externals[0]);
  const std::size_t turns = model.identical ? 2 : 1;
  const auto transfers = [&](bool crossed) {
    std::vector<Complex> l_squared;
    for (const double cosine : cosines) {
      for (std::size_t turn = 0; turn < turns; ++turn) {
        Complex transfer = 2.0 * on_shell.momentum * on_shell.momentum *
                           ((turn == 0) != crossed ? 1 - cosine : 1 + cosine);
        if (crossed) transfer += 4.0 * on_shell.time * on_shell.time;
        // The second value shows how much the rounding of l² matters.
        l_squared.insert(l_squared.end(), {transfer, transfer * (1 - 8 * epsilon)});
      }
    }
    return l_squared;
  };
  std::vector<Estimate> sums(cosines.size(), {0.0, 0.0});
  std::vector<std::pair<const Term*, Complex>> terms;  // each with the product of its vertices
  terms.reserve(equation.terms.size());
  for (const Term& term : equation.terms) terms.emplace_back(&term, 1.0);
  for (const DerivativeTerms& group : equation.derivatives) {
    const std::vector<Complex> before =
        equation.through(group, group.before, equation.externals[0]);
    const std::vector<Complex> after = equation.through(group, group.after, equation.externals[0]);
    for (const Term& term : group.terms)
      terms.emplace_back(
          &term, std::inner_product(before.begin(), before.end(), after.begin(), Complex{}));
  }
  for (const auto& [own, vertices] : terms) {
    const Term& term = *own;
    const std::vector<Complex> l_squared = transfers(term.crossed);
    for (const Complex transfer : l_squared) term.kernel->require_analytic(transfer, transfer);
    std::vector<Complex> values = l_squared;
    term.kernel->evaluate(values);
    const Complex weight = vertices * (on_shell.residues * g_squared * term.strength / turns);
    for (std::size_t k = 0; k < values.size(); k += 2) {
      Estimate& sum = sums[k / (2 * turns)];
      sum.value += weight * values[k];
      sum.error += std::abs(weight) *
                   (16 * epsilon * std::abs(values[k]) + std::abs(values[k + 1] - values[k]));
    }
  }
  return sums;
}

// A narrow resonance can follow on waves that are negligible. The eigenvalues fall with l, so none
// follows on a wave whose eigenvalues are all small.
bool may_resonate(const Model& model, const Request& request, int l, Complex sqrt_t) {
  double strongest = 0;
  for (const double c : request.couplings) strongest = std::max(strongest, std::abs(c));
  Request rough{Observable::inverse_eigenvalues};
  rough.l = l;
  rough.rtol = 0.1;
  const Estimate inverse = solve(model, rough, {sqrt_t})[0];
  return !(strongest < weak_eigenvalue * (modulus(inverse.value) - inverse.error));
}

}  // namespace

bool has_separable(const Model& model, int lowest, int highest) {
  return std::any_of(
      model.forces.separables.begin(), model.forces.separables.end(),
      [&](const forces::SeparableForce& own) { return own.l >= lowest && own.l <= highest; });
}

// The Born term whole, and the rest as a sum over l: it has no exchange poles, so the sum converges
// even where they are close.
std::vector<Estimate> sum_waves(
    const Model& model, const Equation& equation, const Request& request, const Point& point,
    const std::function<std::vector<Estimate>(const Request&)>& solve_wave) {
  const std::size_t angles = point.angles.size();
  const std::vector<Estimate> born = born_amplitudes(model, equation, point.angles);
  std::vector<Estimate> sums;
  for (const double c : request.couplings) {
    for (const Estimate& term : born) sums.push_back({c * term.value, std::abs(c) * term.error});
  }
  Request wave = request;
  wave.observable = Observable::rescattering;
  wave.rtol = 0.1 * request.rtol;
  // The sizes of the last two terms, for each coupling.
  std::vector<std::array<double, 2>> recent(request.couplings.size(), {infinity, infinity});
  std::vector<double> tails(request.couplings.size());
  bool resonant = true;
  for (wave.l = 0; wave.l <= max_summed_l; wave.l += model.identical ? 2 : 1) {
    resonant = resonant && (wave.l == 0 || has_separable(model, wave.l, max_summed_l) ||
                            may_resonate(model, request, wave.l, point.sqrt_t));
    if (resonant) wave.atol = 0;
    const std::vector<Estimate> terms = solve_wave(wave);
    const double multiplicity = 2 * wave.l + 1;
    double least_allowed = infinity;
    bool done = !resonant;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const double size = multiplicity * std::abs(terms[k].value);
      // The rest is a geometric series, with the slower of the last two ratios.
      const double ratio =
          std::max(size / (recent[k][0] + 1e-300), recent[k][0] / (recent[k][1] + 1e-300));
      tails[k] = std::isinf(recent[k][1]) || !(ratio < 0.97)
                     ? 40 * std::max(size, recent[k][0])
                     : 3 * recent[k][0] * ratio * ratio / (1 - ratio);
      recent[k] = {size, recent[k][0]};
      for (std::size_t j = 0; j < angles; ++j) {
        Estimate& sum = sums[k * angles + j];
        const double weight = multiplicity * legendre_p(wave.l, point.angles[j]);
        sum.value += weight * terms[k].value;
        sum.error += std::abs(weight) * terms[k].error;
        const double allowed = allowed_error(request, sum.value);
        if (request.couplings[k] != 0) least_allowed = std::min(least_allowed, allowed);
        done = done && !(tails[k] > std::max(0.3 * allowed, 0.1 * (sum.error - allowed)));
      }
    }
    if (done) break;
    wave.atol = std::isfinite(least_allowed) ? 0.03 * least_allowed / (multiplicity + 4) : 0.0;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i].error += tails[i / angles];
  return sums;
}

}  // namespace secondsheet
