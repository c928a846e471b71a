#include "secondsheet/systems/forces/polynomial.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace secondsheet::forces {
namespace {

constexpr double cancelled = 1e-13;  // a sum that is this share of its terms is rounding alone

Polynomial merged(std::vector<Monomial> terms) {
  const auto key = [](const Monomial& term) {
    return std::tie(term.row, term.column, term.radial, term.axial, term.transverse);
  };
  std::stable_sort(terms.begin(), terms.end(),
                   [&](const Monomial& a, const Monomial& b) { return key(a) < key(b); });
  Polynomial sum;
  for (auto first = terms.begin(), next = first; first != terms.end(); first = next) {
    double size = modulus(first->factor);
    for (++next; next != terms.end() && key(*next) == key(*first); ++next) {
      first->factor += next->factor;
      size += modulus(next->factor);
    }
    if (modulus(first->factor) > cancelled * size) sum.terms.push_back(*first);
  }
  return sum;
}

}  // namespace

Polynomial Polynomial::of(const std::vector<double>& matrix, int radial, int axial,
                          int transverse) {
  const auto size = static_cast<int>(std::lround(std::sqrt(matrix.size())));
  Polynomial result;
  for (int k = 0; k < size * size; ++k) {
    if (matrix[k] != 0)
      result.terms.push_back({k / size, k % size, matrix[k], radial, axial, transverse});
  }
  return result;
}

Polynomial Polynomial::diagonal(const std::vector<double>& entries, int radial, int axial) {
  Polynomial result;
  for (int k = 0; k < static_cast<int>(entries.size()); ++k) {
    if (entries[k] != 0) result.terms.push_back({k, k, entries[k], radial, axial, 0});
  }
  return result;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  std::vector<Monomial> terms = a.terms;
  terms.insert(terms.end(), b.terms.begin(), b.terms.end());
  return merged(std::move(terms));
}

Polynomial operator-(const Polynomial& a, const Polynomial& b) { return a + -1.0 * b; }

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  std::vector<Monomial> terms;
  for (const Monomial& left : a.terms) {
    for (const Monomial& right : b.terms) {
      if (left.column != right.row) continue;
      terms.push_back({left.row, right.column, left.factor * right.factor,
                       left.radial + right.radial, left.axial + right.axial,
                       left.transverse + right.transverse});
    }
  }
  return merged(std::move(terms));
}

Polynomial operator*(Complex factor, const Polynomial& a) {
  if (factor == 0.0) return {};
  Polynomial result = a;
  for (Monomial& term : result.terms) term.factor *= factor;
  return result;
}

}  // namespace secondsheet::forces
