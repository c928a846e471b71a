#include "secondsheet/solvers/harmonic/basis.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::harmonic {
namespace {

// z φ_n = a_(n+1) φ_(n+1) + a_n φ_(n-1).
double recurrence(int n, int l) {
  return n > l ? 0.5 * std::sqrt((n - l) * (n + l + 1.0) / (n * (n + 1.0))) : 0.0;
}

// Appends the products of harmonic `index` with those up to it, from U_k(z) φ_n by recurrence.
void append_products(const Basis& basis, int index, std::vector<double>& table) {
  const int n = basis.degree(index);
  const int width = 2 * n - basis.l + 3;  // entry j + 1 is the component along φ_(l+j)
  std::vector<double> coupling(width);
  for (int j = 1; j < width; ++j) coupling[j] = 2 * recurrence(basis.l + j - 1, basis.l);
  std::vector<std::size_t> start(index + 1);
  for (int other = 0; other <= index; ++other) {
    start[other] = table.size();
    table.resize(table.size() + basis.degree(other) + 1);
  }
  std::vector<double> previous(width);
  std::vector<double> current(width);
  current[n - basis.l + 1] = 1;
  for (int k = 0; k <= 2 * n; ++k) {
    for (int other = 0; other <= index; ++other) {
      const int degree = basis.degree(other);
      const int offset = k - (n - degree);
      if (offset >= 0 && offset % 2 == 0 && offset <= 2 * degree) {
        table[start[other] + offset / 2] = current[degree - basis.l + 1];
      }
    }
    // Components past 2n cannot come back below n within the 2n steps.
    for (int j = 1; j + 1 < width; ++j) {
      previous[j] = coupling[j + 1] * current[j + 1] + coupling[j] * current[j - 1] - previous[j];
    }
    std::swap(previous, current);
  }
}

template <class Number>
std::vector<Number> values_of(const Basis& basis, Number z, Number root) {
  const int l = basis.l;
  Number current = std::sqrt(2 / pi);
  for (int j = 1; j <= l; ++j) current *= root * std::sqrt((j + 1) / (j + 0.5));
  Number previous = 0;
  std::vector<Number> result(basis.size);
  for (int n = l; n <= basis.top_degree(); ++n) {
    if ((n - l) % basis.step == basis.odd) result[(n - l) / basis.step] = current;
    previous = (z * current - recurrence(n, l) * previous) / recurrence(n + 1, l);
    std::swap(previous, current);
  }
  return result;
}

}  // namespace

std::vector<double> Basis::values(double z) const {
  return values_of(*this, z, std::sqrt((1 - z) * (1 + z)));
}

std::vector<Complex> Basis::values(Complex z, Complex root) const {
  return values_of(*this, z, root);
}

std::vector<double> Basis::components_of_pole(double z0) const {
  // They are the solution of the recurrence that falls with n, which is stable downward.
  std::vector<double> result(size, 1.0);
  double ratio = 0;
  for (int n = top_degree() + 16; n > l; --n) {
    ratio = recurrence(n, l) / (z0 - recurrence(n + 1, l) * ratio);
    for (int index = size - 1; degree(index) >= n; --index) result[index] *= ratio;
  }
  return result;
}

const std::vector<double>& Basis::triple_products() const {
  struct Table {
    int size = 0;
    std::vector<double> products;
  };
  constexpr std::size_t most_kept = 8;  // the structures of one wave need no more
  thread_local std::map<std::array<int, 3>, Table> tables;
  const std::array<int, 3> key{l, step, odd};
  if (tables.size() == most_kept && tables.count(key) == 0) tables.clear();
  Table& table = tables[key];
  for (; table.size < size; ++table.size) append_products(*this, table.size, table.products);
  return table.products;
}

double raising(int n, int l, int change) {
  if (n < l || l + change < 0) return 0;
  const double a = n - l + 1.0;
  const double b = n + l + 2.0;
  const double square = change == 0 ? a * b : change > 0 ? b * (b + 1) : a * (a + 1);
  return (change < 0 ? -0.5 : 0.5) * std::sqrt(square / ((n + 1.0) * (n + 2.0)));
}

Spread::Spread(const std::vector<Basis>& bases) : first(bases[0].degree(0)), step(bases[0].step) {
  for (const Basis& basis : bases) {
    if ((basis.degree(0) - bases[0].degree(0)) % 2 != 0) step = 1;
    first = std::min(first, basis.degree(0));
  }
  stride = bases[0].step / step;
  offsets.reserve(bases.size());
  for (const Basis& basis : bases) {
    offsets.push_back((basis.degree(0) - first) / step);
    widest = std::max(widest, offsets.back());
  }
}

}  // namespace secondsheet::harmonic
