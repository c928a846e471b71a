#include "secondsheet/systems/forces/vertices.hpp"

#include <algorithm>

#include "secondsheet/systems/forces/polynomial.hpp"

namespace secondsheet::forces {
namespace {

using fermions::Coupling;
using fermions::DiracAlgebra;
using Shares = std::array<Complex, 2>;

// One product after(q) K before(k).
struct Product {
  Polynomial after;
  Polynomial before;
};

// Each row of a `before` that leads somewhere becomes an inner structure.
DerivativeTerms collected(const std::vector<Product>& products,
                          const std::vector<Structure>& structures) {
  DerivativeTerms group;
  for (const auto& [after, before] : products) {
    for (int row = 0; row < static_cast<int>(structures.size()); ++row) {
      const auto first = std::find_if(before.terms.begin(), before.terms.end(),
                                      [row](const Monomial& term) { return term.row == row; });
      const auto leaves = [row](const Monomial& term) { return term.column == row; };
      if (first == before.terms.end() ||
          std::none_of(after.terms.begin(), after.terms.end(), leaves))
        continue;
      const auto inner = static_cast<int>(group.inner.size());
      group.inner.push_back(
          {structures[row].l, structures[first->column].parity * (first->axial % 2 == 0 ? 1 : -1)});
      for (const auto& [to, from, factor, radial, axial, transverse, channel] : before.terms) {
        if (to == row) group.before.push_back({inner, from, factor, radial, axial, transverse});
      }
      for (const auto& [to, from, factor, radial, axial, transverse, channel] : after.terms) {
        if (from == row) group.after.push_back({inner, to, factor, radial, axial, transverse});
      }
    }
  }
  return group;
}

// k̸ = r z γ₄ + r √(1 - z²) γ·k̂, from one side.
Polynomial slashed(const DiracAlgebra& algebra, int side) {
  return Polynomial::of(algebra.sides[side][0], 1, 1, 0) +
         Polynomial::of(algebra.sides[side][1], 1, 0, 1);
}

std::vector<double> eigenvalues_of(const DiracAlgebra& algebra, Coupling coupling) {
  std::vector<double> values;
  values.reserve(algebra.structures.size());
  for (const fermions::DiracStructure& structure : algebra.structures)
    values.push_back(structure.couplings[static_cast<int>(coupling)]);
  return values;
}

// p₁² + p₁'² + p₂² + p₂'² - 2P² - l² + (p₁'² - p₁²)(p₂'² - p₂²)/β², with p₁ = q₁ + k, p₂ = q₂ - k.
Vertices of_scalars(const Shape& shape, const Shares& share,
                    const std::vector<Structure>& structures) {
  const Polynomial one = Polynomial::diagonal({1});
  const Polynomial square = Polynomial::diagonal({1}, 2);
  const Polynomial time = Polynomial::diagonal({1}, 1, 1);
  const Complex product = share[0] * share[1];
  const Complex lean = share[0] - share[1];
  const double g = shape.longitudinal;
  const Polynomial own = 2.0 * (square + lean * time - product * one) +
                         g * ((square + 2.0 * share[0] * time) * (square - 2.0 * share[1] * time));
  return {collected({{own, one},
                     {one, own},
                     {-2 * g * (square + lean * time), square},
                     {-2 * g * (lean * square - 4.0 * product * time), time}},
                    structures),
          -1};
}

// -i [p̸ + p̸' + a (2p̸'p̸ - p'² - p² + l²) + (p̸ - p̸')(p² - p'²)/β²], where p = q₂ - k is the
// scalar's momentum and a = iκ/2m.
Vertices of_fermion_and_scalar(const Shape& shape, const DiracAlgebra& algebra, Complex share,
                               const std::vector<Structure>& structures) {
  const std::vector<double> ones(structures.size(), 1);
  const Polynomial one = Polynomial::diagonal(ones);
  const Polynomial p = share * Polynomial::of(algebra.sides[0][0]) - slashed(algebra, 0);
  const Polynomial square = Polynomial::diagonal(ones, 2) -
                            2.0 * share * Polynomial::diagonal(ones, 1, 1) + share * share * one;
  const Complex vector = -imaginary_unit * shape.vector;
  const Complex g = -imaginary_unit * shape.longitudinal;
  const double tensor = shape.tensor[0];
  const Polynomial cube = square * p;
  return {collected({{vector * p - tensor * square + g * cube, one},
                     {vector * one + 2 * tensor * p - g * square, p},
                     {-tensor * one - g * p, square},
                     {g * one, cube}},
                    structures),
          tensor};
}

// A pseudovector gives l̸γ₅χγ₅l̸. With F[x] = γ_μ x γ_μ and a = iκ/2m, a vector gives
//   -F[(1 + a₁l̸) χ (1 + a₂l̸)] + a₁χl̸ + a₂l̸χ + a₁a₂l²χ - l̸χl̸/β².
// The sum and the difference of k̸χ and χk̸ are convolved, since those have a charge conjugation.
Vertices of_fermions(const Shape& shape, const DiracAlgebra& algebra,
                     const std::vector<Structure>& structures) {
  const Polynomial one = Polynomial::diagonal(eigenvalues_of(algebra, Coupling::scalar));
  const Polynomial minus_f = Polynomial::diagonal(eigenvalues_of(algebra, Coupling::vector));
  const Polynomial left = slashed(algebra, 0);
  const Polynomial right = slashed(algebra, 1);
  const Complex first = imaginary_unit * shape.tensor[0];
  const Complex second = imaginary_unit * shape.tensor[1];
  const Polynomial on_left = first * minus_f + second * one;
  const Polynomial on_right = second * minus_f + first * one;
  const Polynomial on_both =
      first * second * minus_f - shape.longitudinal * one -
      shape.pseudovector * Polynomial::diagonal(eigenvalues_of(algebra, Coupling::pseudoscalar));
  const Polynomial both = left * right;
  const Polynomial sum = left + right;
  const Polynomial difference = left - right;
  Vertices vertices{collected({{on_both * both + on_left * left + on_right * right, one},
                               {-0.5 * (on_both * sum + on_left + on_right), sum},
                               {0.5 * (on_both * difference - on_left + on_right), difference},
                               {on_both, both}},
                              structures),
                    -shape.tensor[0] * shape.tensor[1]};
  if (shape.vector != 0) vertices.plain = eigenvalues_of(algebra, Coupling::vector);
  return vertices;
}

}  // namespace

Vertices vertices_of(const Shape& shape, const DiracAlgebra* algebra, const Equation& equation) {
  const Shares& share = equation.channels[0].kinematics.share;
  if (algebra == nullptr) return of_scalars(shape, share, equation.structures);
  if (algebra->sides.size() == 1)
    return of_fermion_and_scalar(shape, *algebra, share[1], equation.structures);
  return of_fermions(shape, *algebra, equation.structures);
}

}  // namespace secondsheet::forces
