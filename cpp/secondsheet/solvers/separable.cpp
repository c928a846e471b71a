#include "secondsheet/solvers/separable.hpp"

#include <algorithm>

namespace secondsheet {
namespace {

constexpr double gap_rounding = 4 * epsilon;  // of the gap's scale
constexpr double null_share = 1e-13;  // of the largest eigenvalue: below this one is only rounding

// The least distance of a bare pole, over its scale, among those that are in the kernel.
double least_gap(const Equation& equation) {
  double least = infinity;
  for (const Separable& term : equation.separables) {
    if (term.is_bare() && !equation.is_own_state(term))
      least = std::min(least, modulus(term.gap) / term.gap_scale);
  }
  return least;
}

void require_finite_kernel(const Equation& equation) {
  if (least_gap(equation) < gap_rounding) {
    throw Inaccessible(
        "the kernel is infinite at the bare mass, although the whole partial wave is not; move off "
        "it");
  }
}

std::vector<Estimate> eigenvalues(Equation& equation, const Request& request,
                                  const EquationSolver& solve) {
  int rank = equation.has_exchange() || !request.variations.empty() ? request.count : 0;
  for (Separable& term : equation.separables) {
    rank += equation.is_own_state(term) ? 2 : 1;
    const double rounding = gap_rounding * term.gap_scale;
    if (modulus(term.gap) < rounding) term.gap = rounding;
  }
  Request fewer = request;
  fewer.count = std::min(request.count, rank);
  fewer.ranking.expected = std::min(request.ranking.expected, fewer.count);
  std::vector<Estimate> values = rank > 0 ? solve(equation, fewer) : std::vector<Estimate>{};
  const double gap = least_gap(equation);
  double first = infinity;
  for (int k = 0; k < fewer.count; ++k) first = std::min(first, modulus(values[k].value));
  for (int k = 0; k < fewer.count; ++k) {
    const double size = modulus(values[k].value);
    // The 1/λ of the bare pole itself is in proportion to its gap, and as uncertain.
    if (gap < 1e-3 && size < std::sqrt(gap)) values[k].error += size * gap_rounding / gap;
    if (!equation.has_exchange() && gap > 1e-3 && k > 0 && !(size * null_share < first))
      values[k] = {no_eigenvalue, 0};
  }
  values.resize(request.count * request.copies(), {no_eigenvalue, 0});
  return values;
}

// Each coupling has its own equation, in which the bare poles are states.
std::vector<Estimate> driven(Equation& equation, const Request& request,
                             const EquationSolver& solve) {
  std::vector<Estimate> bare;
  if (request.observable == Observable::rescattering && request.bare_coupling == 0) {
    require_finite_kernel(equation);
    Equation poles{equation.channels, equation.structures, {}, {}, equation.externals};
    std::copy_if(equation.separables.begin(), equation.separables.end(),
                 std::back_inserter(poles.separables),
                 [](const Separable& term) { return term.is_bare(); });
    bare = solve(poles, {Observable::born, request.couplings});
  }
  std::vector<Estimate> values;
  Request one = request;
  for (const double c : request.couplings) {
    one.couplings = {c};
    equation.bare_coupling = c == 0 ? 1 : c;
    const std::vector<Estimate> own = solve(equation, one);
    values.insert(values.end(), own.begin(), own.end());
  }
  for (std::size_t k = 0; k < bare.size(); ++k)
    values[k] = {values[k].value - bare[k].value, values[k].error + bare[k].error};
  return values;
}

}  // namespace

std::vector<Estimate> solve_with_separables(Equation equation, const Request& request,
                                            const EquationSolver& solve) {
  const Observable observable = request.observable;
  const std::vector<Separable>& terms = equation.separables;
  equation.bare_coupling = request.bare_coupling;
  if (observable == Observable::inverse_eigenvalues) return eigenvalues(equation, request, solve);
  if (observable == Observable::eigenfunction || observable == Observable::born) {
    require_finite_kernel(equation);
    return solve(equation, request);
  }
  if (terms.empty() &&
      (observable == Observable::partial_wave || observable == Observable::rescattering)) {
    const std::size_t states = equation.externals.size();
    return std::vector<Estimate>(request.couplings.size() * request.copies() * states * states,
                                 {0.0, 0.0});
  }
  if (std::none_of(terms.begin(), terms.end(), [](const Separable& own) { return own.is_bare(); }))
    return solve(equation, request);
  equation.bare_coupling = 0;
  return driven(equation, request, solve);
}

}  // namespace secondsheet
