#include "secondsheet/systems/forces/forces.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/forces/vertices.hpp"

namespace secondsheet::forces {
namespace {

using fermions::DiracAlgebra;

// In cutoffs: how far from the origin the centre of a form factor is left if the shares are free,
// how far it may be at all, and how high a path may climb towards its pole.
constexpr double easy_shift = 0.5;
constexpr double most_shift = 4;
constexpr double most_height = 0.97;

// `Equation::falloff` by the number of fermions. An amplitude falls as 1/r² at the slowest, and
// with the vertices of two fermions as 1/r⁴.
constexpr std::array<double, 3> derivative_falloff{4, 3, 5};
constexpr std::array<double, 3> separable_falloff{infinity, 3, 1.9};

std::size_t fermions_in(const DiracAlgebra* algebra) {
  return algebra == nullptr ? 0 : algebra->sides.size();
}

double mass_of(const Propagator& propagator) {
  const PropagatorPole* particle = particle_pole(propagator);
  return particle == nullptr ? lightest_mass(propagator) : particle->mass.real();
}

// The k₄ at which both particles of a channel can be on shell.
Complex time_on_shell(const Channel& channel) {
  const Kinematics& kinematics = channel.kinematics;
  if (kinematics.on_shell) return kinematics.on_shell->time;
  const double first = mass_of(channel.propagators[0]);
  const double second = mass_of(channel.propagators[1]);
  return 0.5 * (kinematics.share[1] - kinematics.share[0]) -
         0.25 * (first - second) * (first + second) / kinematics.sqrt_t;
}

void require_room(const Channel& channel, Complex time, double cutoff) {
  double height = 0;
  for (int side = 0; side < 2; ++side) {
    height = std::max(height, std::abs(channel.kinematics.share[side].imag()) -
                                  lightest_mass(channel.propagators[side]));
  }
  if (!(height + std::abs(time.imag()) < most_height * cutoff &&
        modulus(time) < most_shift * cutoff)) {
    throw Inaccessible(
        "the pole of a separable term's form factor is in the way, as a particle's energy on shell "
        "differs from its mass by about the cutoff; move nearer to threshold, or raise the cutoff");
  }
}

void add_separable(const SeparableForce& force, const DiracAlgebra* algebra, Equation& equation) {
  if (algebra == nullptr && force.l != equation.structures[0].l) return;
  const bool by_state = fermions_in(algebra) == 2;
  require(force.cutoff > 0 && force.weights.size() ==
                                  (by_state ? algebra->states.size() : equation.channels.size()),
          "a separable force needs a positive cutoff, and a weight for each channel or state");
  Separable term{force.cutoff, force.strength, {}};
  for (int k = 0; k < static_cast<int>(force.weights.size()); ++k) {
    const int channel = by_state ? 0 : k;
    const Complex time = time_on_shell(equation.channels[channel]);
    for (int s = 0; s < static_cast<int>(equation.structures.size()); ++s) {
      const double weight =
          force.weights[k] *
          (algebra == nullptr ? 1 : algebra->states[by_state ? k : 0].amplitudes[s]);
      if (weight * force.strength == 0 || equation.structures[s].parity < 0) continue;
      require_room(equation.channels[channel], time, force.cutoff);
      term.parts.push_back({channel, s, weight, time});
    }
  }
  if (term.parts.empty()) return;
  if (const std::optional<double> bare = force.bare_mass) {
    const Complex total = -2.0 * imaginary_unit * equation.channels[0].kinematics.sqrt_t;
    const bool linear = fermions_in(algebra) == 1;
    term.gap = (*bare - total) * (linear ? 1.0 : *bare + total);
    term.gap_scale = linear ? *bare + modulus(total) : *bare * *bare + std::norm(total);
  }
  equation.separables.push_back(std::move(term));
  equation.falloff = std::min(equation.falloff, separable_falloff[fermions_in(algebra)]);
}

// Between channels, a tensor coupling has the mean of the two fermions' masses.
std::vector<double> over_masses(const std::vector<double>& matrix,
                                const std::vector<Channel>& channels) {
  std::vector<double> divided = matrix.empty() ? std::vector<double>{1} : matrix;
  for (std::size_t k = 0; k < divided.size(); ++k) {
    divided[k] /= mass_of(channels[k / channels.size()].propagators[0]) +
                  mass_of(channels[k % channels.size()].propagators[0]);
  }
  return divided;
}

std::vector<std::pair<Shape, Term>> parts_of(const DerivativeExchange& exchange,
                                             std::size_t fermions,
                                             const std::vector<Channel>& channels) {
  require(fermions == 2 || !exchange.pseudovector, "a pseudovector coupling needs two fermions");
  require(fermions > 0 || exchange.kappa == 0, "a tensor coupling needs a fermion");
  const Term term{exchange.kernel, exchange.strength, exchange.channels};
  const double first = mass_of(channels[0].propagators[0]);
  const double second = mass_of(channels[0].propagators[1]);
  const double kappa = exchange.kappa;
  if (exchange.pseudovector) return {{{0, 0.25 / (first * second)}, term}};
  if (fermions == 2)
    return {{{1, 0, {0.5 * kappa / first, 0.5 * kappa / second}, exchange.longitudinal}, term}};
  std::vector<std::pair<Shape, Term>> parts{{{1, 0, {}, exchange.longitudinal}, term}};
  if (kappa != 0) {
    parts.push_back({{0, 0, {1, 0}},
                     {term.kernel, kappa * term.strength, over_masses(term.channels, channels)}});
  }
  return parts;
}

// Terms of one shape share their vertices, and so their convolutions.
void add_exchanges(const std::vector<DerivativeExchange>& exchanges, const DiracAlgebra* algebra,
                   Equation& equation) {
  std::vector<Shape> shapes;
  std::vector<Vertices> all;
  for (const DerivativeExchange& exchange : exchanges) {
    const std::shared_ptr<const Kernel> raised = exchange.kernel->times_l_squared();
    for (const auto& [shape, term] : parts_of(exchange, fermions_in(algebra), equation.channels)) {
      const std::size_t place = std::find(shapes.begin(), shapes.end(), shape) - shapes.begin();
      if (place == shapes.size()) {
        shapes.push_back(shape);
        all.push_back(vertices_of(shape, algebra, equation));
      }
      Vertices& own = all[place];
      own.products.terms.push_back(term);
      if (own.l_squared != 0)
        equation.terms.push_back({raised, own.l_squared * term.strength, term.channels});
      if (!own.plain.empty())
        equation.terms.push_back({term.kernel, term.strength, term.channels, own.plain});
    }
  }
  for (Vertices& own : all) {
    if (own.products.inner.empty()) continue;
    equation.derivatives.push_back(std::move(own.products));
    equation.falloff = std::min(equation.falloff, derivative_falloff[fermions_in(algebra)]);
  }
}

}  // namespace

double Forces::lightest() const {
  double least = infinity;
  for (const DerivativeExchange& exchange : exchanges)
    least = std::min(least, exchange.kernel->outline().lightest());
  return least;
}

void Forces::suit_shares(std::vector<Channel>& channels) const {
  const auto is_on_shell = [](const Channel& own) { return own.kinematics.on_shell.has_value(); };
  if (separables.empty() || std::any_of(channels.begin(), channels.end(), is_on_shell)) return;
  double cutoff = infinity;
  for (const SeparableForce& force : separables) cutoff = std::min(cutoff, force.cutoff);
  // The times of all channels lie on one line.
  const auto [low, high] =
      std::minmax_element(channels.begin(), channels.end(), [](const Channel& a, const Channel& b) {
        const auto lean = [](const Channel& own) {
          return std::pow(mass_of(own.propagators[0]), 2) -
                 std::pow(mass_of(own.propagators[1]), 2);
        };
        return lean(a) < lean(b);
      });
  const Complex middle = 0.5 * (time_on_shell(*low) + time_on_shell(*high));
  // Above a threshold the path climbs anyway, and is furthest from the pole with those shares.
  const bool open = std::any_of(channels.begin(), channels.end(), [](const Channel& own) {
    return own.kinematics.sqrt_t.imag() > threshold(own.propagators);
  });
  const double room =
      open ? 0 : std::max(0.0, easy_shift * cutoff - modulus(time_on_shell(*low) - middle));
  if (modulus(middle) <= room) return;
  const Complex shift = middle * (1 - room / modulus(middle));
  for (Channel& channel : channels) {
    channel.kinematics.share[0] += shift;
    channel.kinematics.share[1] -= shift;
    channel.kinematics.even = false;
  }
}

void Forces::put(const std::vector<Term>& plain, const DiracAlgebra* algebra,
                 Equation& equation) const {
  equation.terms = plain;
  equation.derivatives.clear();
  equation.separables.clear();
  add_exchanges(exchanges, algebra, equation);
  for (const SeparableForce& force : separables) add_separable(force, algebra, equation);
}

}  // namespace secondsheet::forces
