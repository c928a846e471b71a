#include "secondsheet/systems/fermions/ultraviolet.hpp"

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/eigensystem.hpp"
#include "secondsheet/solvers/harmonic/numerator.hpp"

namespace secondsheet::fermions {
namespace {

constexpr int steps = 10;              // of γ, from 0 to 1
constexpr double least_falloff = 0.5;  // which takes the grid out to 1e30 at the tightest tolerance
constexpr int degrees = 6;             // the largest eigenvalues belong to the lowest few

// l² C K(l²) for each structure, far out.
std::vector<double> tails_at(double l_squared, const std::vector<Term>& terms, int structures) {
  std::vector<double> tails(structures);
  double size = 0;
  for (const Term& term : terms) {
    std::vector<Complex> values{l_squared, 1.0};
    term.kernel->evaluate(values);
    size += std::abs(term.strength) * (l_squared * modulus(values[0]) + modulus(values[1]));
    for (int a = 0; a < structures; ++a)
      tails[a] += term.strength * term.on(a) * l_squared * values[0].real();
  }
  for (double& tail : tails) tail = std::abs(tail) < 1e-6 * size ? 0.0 : tail;
  return tails;
}

}  // namespace

Ultraviolet::Ultraviolet(const std::vector<Structure>& structures, const std::vector<Term>& terms,
                         const std::vector<Monomial>& numerator) {
  const int count = static_cast<int>(structures.size());
  const std::vector<double> tails = tails_at(1e14, terms, count);
  if (std::all_of(tails.begin(), tails.end(), [](double tail) { return tail == 0; })) return;
  if (std::none_of(numerator.begin(), numerator.end(),
                   [](const Monomial& term) { return term.radial == 2; })) {
    compact_falloff_ = 3;  // One fermion: r³ dr G Ψ² with G ∝ 1/r³ and Ψ ∝ 1/r².
    return;
  }
  const std::vector<double> nearer = tails_at(1e12, terms, count);
  for (int a = 0; a < count; ++a) {
    if (std::abs(tails[a]) > 1.001 * std::abs(nearer[a])) {
      throw std::invalid_argument(
          "two fermions have no finite answer with a kernel that falls more slowly than 1/l²; give "
          "it a cutoff");
    }
  }
  const int step = structures[0].parity == 0 ? 1 : 2;
  const int harmonics = degrees / step;
  std::vector<harmonic::Basis> bases;
  bases.reserve(count);
  for (const Structure structure : structures)
    bases.push_back({structure.l, step, harmonics, structure.parity < 0});
  const int size = count * harmonics;
  const std::vector<harmonic::Numerator::Entry> entries =
      harmonic::Numerator::project(numerator, bases);
  for (int k = 0; k < steps; ++k) {
    const double gamma = double(k) / steps;
    std::vector<Complex> matrix(static_cast<std::size_t>(size) * size);
    for (const auto& entry : entries) {
      if (entry.radial != 2 || entry.row_index >= harmonics) continue;
      const double n = bases[entry.row].degree(entry.row_index);
      matrix[(entry.column * harmonics + entry.column_index) * size + entry.row * harmonics +
             entry.row_index] +=
          4 * tails[entry.row] / ((n + 1) * (n + 1) - gamma * gamma) * entry.factor;
    }
    std::array<double, 2> extremes{};
    for (const Eigenpair& pair : largest_eigenpairs(matrix, size, size)) {
      extremes = {std::max(extremes[0], pair.value.real()),
                  std::max(extremes[1], -pair.value.real())};
    }
    for (int side = 0; side < 2; ++side) rates_[side].push_back(extremes[side]);
  }
}

double Ultraviolet::critical(int sign) const {
  return is_compact() ? infinity : 1 / rates_[sign < 0][0];
}

double Ultraviolet::falloff(double c) const {
  if (is_compact()) return compact_falloff_;
  const std::vector<double>& rates = rates_[c < 0];
  const auto solved = std::count_if(rates.begin(), rates.end(),
                                    [c](double rate) { return std::abs(c) * rate < 1; });
  if (solved == 0) throw std::invalid_argument(refusal(c < 0 ? -1 : 1, "c is past it"));
  return std::max(least_falloff, 2.0 * static_cast<double>(solved - 1) / steps);
}

std::string Ultraviolet::refusal(int sign, const std::string& why) const {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.4g", sign * critical(sign));
  return "without a form factor this wave has no finite answer past the critical coupling " +
         std::string(text.data()) + ", and " + why + "; give the exchanges a cutoff";
}

}  // namespace secondsheet::fermions
