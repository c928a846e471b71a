#include "secondsheet/systems/quarks/nearest_pole.hpp"

#include <algorithm>
#include <utility>

namespace secondsheet::quarks {
namespace {

constexpr int fit_points = 20;
constexpr int max_terms = 16;

struct Root {
  Complex at;
  Complex slope;
  double doubt;
};

// Newton's method on the first `size` terms of a Chebyshev series.
Root root_from(Complex x, const std::array<Complex, max_terms>& coefficients, int size) {
  Complex slope;
  for (int step = 0; step < 30; ++step) {
    Complex value = coefficients[0];
    slope = 0;
    // T_n and U_(n-1), each with its predecessor; the slope of T_n is n U_(n-1).
    std::array<Complex, 2> first{x, 1.0};
    std::array<Complex, 2> second{1.0, 0.0};
    for (int n = 1; n < size; ++n) {
      value += coefficients[n] * first[0];
      slope += double(n) * coefficients[n] * second[0];
      first = {2.0 * x * first[0] - first[1], first[0]};
      second = {2.0 * x * second[0] - second[1], second[0]};
    }
    const Complex change = value / slope;
    x -= change * std::min(1.0, 0.3 / modulus(change));
    if (modulus(change) < 1e-12) return {x, slope, 0};
  }
  return {x, slope, infinity};
}

// The zero near `guess` of polynomials through points around it, at the degree from which it
// changes least.
Root settle(const ShiftedQuark& frame, int which, Complex guess) {
  const double span = 1.5 * std::abs(guess.imag());
  const auto angle = [](int k) { return pi * (k + 0.5) / fit_points; };
  std::vector<double> x(fit_points);
  for (int k = 0; k < fit_points; ++k) x[k] = guess.real() + span * std::cos(angle(k));
  const std::vector<Complex> values = frame.edge_at(x).values[which];
  // On these nodes, the best fit of each degree is the series cut off there.
  std::array<Complex, max_terms> coefficients{};
  for (int n = 0; n < max_terms; ++n) {
    for (int k = 0; k < fit_points; ++k)
      coefficients[n] += (n == 0 ? 1.0 : 2.0) / fit_points * std::cos(n * angle(k)) * values[k];
  }
  Root best{{0, guess.imag() / span}, 1.0, infinity};
  Complex before = best.at;
  double last_change = 1;
  for (int size = 3; size <= max_terms; ++size) {
    // A start on the axis of symmetry could never leave it.
    Root root = root_from(
        {std::abs(before.real()) < 1e-6 ? 0.3 * before.imag() : before.real(), before.imag()},
        coefficients, size);
    if (root.doubt > 0) continue;
    const double change = modulus(root.at - before);
    root.doubt = change + std::exchange(last_change, change);
    if (root.doubt < best.doubt) best = root;
    before = root.at;
  }
  return {guess.real() + span * best.at, best.slope / span, span * best.doubt};
}

}  // namespace

// S has the eigenvalues 1/(B ± iAp), and p² + m² = 2p δp at the pole.
QuarkPole pole_at(Complex p, int sign, Complex slope) {
  Complex mass = -imaginary_unit * p;
  QuarkPole pole{mass, {p / slope, double(sign) * p / (slope * mass)}};
  if (std::abs(mass.imag()) < 1e-9 * mass.real())
    return {mass.real(), {pole.residue.scalar.real(), pole.residue.vector.real()}};
  return mass.imag() < 0 ? with_conjugate(pole)[1] : pole;
}

std::vector<QuarkPole> with_conjugate(const QuarkPole& pole) {
  if (pole.mass.imag() == 0) return {pole};
  return {pole,
          {std::conj(pole.mass), {std::conj(pole.residue.scalar), std::conj(pole.residue.vector)}}};
}

// The secants between the nodes point to the zeros, and best where those are nearest.
std::optional<NearestPole> nearest_pole(const ShiftedQuark& frame) {
  const Edge edge = frame.edge();
  const double shift = frame.shift().imag();
  struct Guess {
    int which;
    Complex at;
    double distance;
  };
  std::vector<Guess> guesses;
  double least = infinity;
  const std::size_t half = edge.x.size() / 2;
  for (int which = 0; which < 2; ++which) {
    const std::vector<Complex>& f = edge.values[which];
    const auto guess_at = [&](std::size_t k) {
      const Complex offset =
          -0.5 * (f[k] + f[k + 1]) * (edge.x[k + 1] - edge.x[k]) / (f[k + 1] - f[k]);
      return Guess{which, 0.5 * (edge.x[k] + edge.x[k + 1]) + offset, modulus(offset)};
    };
    for (std::size_t k = half - 1; k + 3 < edge.x.size(); ++k) {
      const Guess own = guess_at(k);
      if (own.distance > guess_at(k - 1).distance || own.distance > guess_at(k + 1).distance ||
          !(own.at.imag() + shift > 0)) {
        continue;
      }
      guesses.push_back(own);
      least = std::min(least, own.distance);
    }
  }
  std::optional<NearestPole> nearest;
  const auto bound = [](const NearestPole& own) { return own.pole.mass.real() + own.doubt; };
  for (const auto& [which, at, distance] : guesses) {
    if (distance > 2 * least) continue;
    Root root = settle(frame, which, at);
    if (modulus(root.at - at) > 0.3 * std::abs(at.imag())) {
      const Root again = settle(frame, which, root.at);
      if (again.doubt < root.doubt) root = again;
    }
    const NearestPole own{pole_at(root.at + Complex(0, shift), which == 0 ? 1 : -1, root.slope),
                          std::min(root.doubt, distance)};
    if (own.pole.mass.real() > 0 && (!nearest || bound(own) < bound(*nearest))) nearest = own;
  }
  return nearest;
}

}  // namespace secondsheet::quarks
