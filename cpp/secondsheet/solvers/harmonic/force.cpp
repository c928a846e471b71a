#include "secondsheet/solvers/harmonic/force.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/arnoldi.hpp"

namespace secondsheet::harmonic {
namespace {

// The convolutions of a derivative leave about ε r² of rounding in an eigenvalue, and what they
// add to a result falls at least as 1/r². So they end this many scales out, or at this radius.
constexpr double furthest_in_scales = 2e5;
constexpr double furthest_vertex = 3e6;

// (A - 2r·time·z)^-(l+1) generates the Gegenbauer polynomials of φ_nl, whose norms these are.
std::vector<double> gegenbauer_norms(const Basis& basis) {
  const int l = basis.l;
  std::vector<double> norms{1 / Basis{l, 1, 1}.values(0.0)[0]};
  for (int j = 1; j <= basis.top_degree() - l; ++j)
    norms.push_back(norms.back() * std::sqrt((j + 2.0 * l + 1) * (j + l) / (j * (j + l + 1.0))));
  return norms;
}

SplitArray form_factor_of(const Separable& term, const Space& space) {
  SplitArray v(space.size);
  for (const Separable::Part& part : term.parts) {
    const Basis& basis = space.bases[part.structure];
    const std::vector<double> norms = gegenbauer_norms(basis);
    for (int i = space.grid.start_of(part.channel); i < space.grid.ends[part.channel]; ++i) {
      const Complex r = space.grid.nodes[i];
      const Expansion pole = expand_exchange(parts(part.time), parts(r), term.cutoff);
      const Complex leading = term.cutoff * term.cutoff * joined(pole.leading);
      Complex value = part.weight * leading;
      for (int k = 0; k < basis.l; ++k) value *= r * leading;
      for (int n = 0, j = 0; n < space.layout.kept[i / lane_count]; ++n) {
        for (; j < basis.degree(n) - basis.l; ++j) value *= joined(pole.ratio);
        const int at = part.structure * space.layout.size + space.layout.spans[n].base + i;
        v.set(at, v[at] + value * norms[j]);
      }
    }
  }
  return v;
}

}  // namespace

bool needs_full_layout(const Equation& equation) {
  const auto is_shifted = [](const Separable& term) {
    return std::any_of(term.parts.begin(), term.parts.end(),
                       [](const Separable::Part& part) { return part.time != 0.0; });
  };
  return !equation.derivatives.empty() ||
         std::any_of(equation.separables.begin(), equation.separables.end(), is_shifted);
}

Force::Force(const Equation& equation, const Space& space,
             std::shared_ptr<const KernelMatrix> plain, const Fill& fill, double scale)
    : equation_(equation), space_(space), plain_(std::move(plain)) {
  derivatives_.reserve(equation.derivatives.size());
  for (const DerivativeTerms& group : equation.derivatives) {
    const std::vector<Basis> inner = Derivative::inner_bases(group, space.bases);
    derivatives_.emplace_back(group, space.grid, space.bases, inner,
                              fill(static_cast<int>(derivatives_.size()), inner),
                              std::min(furthest_in_scales * scale, furthest_vertex));
  }
  form_factors_.reserve(equation.separables.size());
  for (const Separable& term : equation.separables)
    form_factors_.push_back(form_factor_of(term, space));
}

void Force::convolve(const SplitArray& weighed, SplitArray& y) const {
  plain_->apply(space_.layout, weighed.view(), y.view());
  for (const Derivative& derivative : derivatives_) derivative.add_image(weighed.view(), y.view());
}

Complex Force::weight_of(const Separable& term) const {
  return equation_.is_own_state(term) ? 0.0 : g_squared / source_norm * term.strength / term.gap;
}

SplitArray Force::separable_image(const SplitArray& weighed) const {
  SplitArray image(space_.size);
  for (std::size_t k = 0; k < form_factors_.size(); ++k) {
    add_multiple(weight_of(equation_.separables[k]) * bilinear(form_factors_[k], weighed),
                 form_factors_[k], image);
  }
  return image;
}

SplitArray Force::source(const External& external, const KernelRow& row, double depth) const {
  const std::vector<Complex> angular =
      harmonics_on_shell(space_.bases, equation_.on_shell(external), external.amplitudes);
  SplitArray result(space_.size);
  const SplitView<double> values = result.view();
  for (const Derivative& derivative : derivatives_)
    derivative.add_source(equation_, external, depth, values);
  space_.for_each_entry([&](int n, int i, int at) {
    values.set(at,
               (values[at] + parts(angular[n]) * row.entries.view()[n * space_.grid.stride + i]) *
                   space_.factors[n]);
  });
  for (std::size_t k = 0; k < form_factors_.size(); ++k) {
    const Separable& term = equation_.separables[k];
    add_multiple(weight_of(term) * equation_.form_factor(term, external), form_factors_[k], result);
  }
  return result;
}

}  // namespace secondsheet::harmonic
