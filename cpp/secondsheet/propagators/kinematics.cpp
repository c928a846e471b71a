#include "secondsheet/propagators/kinematics.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace secondsheet {
namespace {

void put_on_shell(const PropagatorPair& propagators, Kinematics& kinematics) {
  const PropagatorPole* first = particle_pole(propagators[0]);
  const PropagatorPole* second = particle_pole(propagators[1]);
  if (first == nullptr || second == nullptr) {
    throw std::invalid_argument(
        "a propagator has no real pole, so there is no particle to put on shell; use "
        "first-sheet eigenvalues, or add a real pole");
  }
  const Complex sqrt_t = kinematics.sqrt_t;
  const double mean = 0.5 * (first->mass.real() + second->mass.real());
  const double half_difference = 0.5 * (first->mass.real() - second->mass.real());
  // √(1 + t) in factors, which keep their digits at threshold.
  const auto root_of_sum = [sqrt_t](double mass) {
    return std::sqrt(mass + imaginary_unit * sqrt_t) * std::sqrt(mass - imaginary_unit * sqrt_t);
  };
  Complex kappa = root_of_sum(mean);
  Complex shift = 0;
  if (half_difference != 0) {
    if (modulus(sqrt_t) < 1e-6) {
      throw Inaccessible("the on-shell momentum of unequal masses is infinite at t = 0");
    }
    shift = half_difference * kappa * kappa / (mean * sqrt_t);
    kappa *= root_of_sum(std::abs(half_difference)) / sqrt_t;
  }
  kinematics.share = {first->mass.real() / mean * sqrt_t - shift,
                      second->mass.real() / mean * sqrt_t + shift};
  const Complex momentum = -imaginary_unit * kappa;
  kinematics.on_shell = {momentum.real() < 0 ? -momentum : momentum, kappa / (16 * pi * sqrt_t),
                         (first->residue * second->residue).real()};
}

std::string numbered(const char* what, std::size_t index, std::size_t count) {
  return count > 1 ? what + std::to_string(index + 1) : std::string();
}

}  // namespace

double threshold(const PropagatorPair& propagators) {
  return 0.5 * (lightest_mass(propagators[0]) + lightest_mass(propagators[1]));
}

Kinematics kinematics_at(const PropagatorPair& propagators, std::optional<double> partition,
                         Complex sqrt_t, bool on_shell) {
  Kinematics kinematics;
  kinematics.sqrt_t = {std::max(sqrt_t.real(), infinitesimal),
                       std::max(sqrt_t.imag(), infinitesimal)};
  if (on_shell) {
    put_on_shell(propagators, kinematics);
  } else if (partition) {
    kinematics.share = {2 * *partition * kinematics.sqrt_t,
                        2 * (1 - *partition) * kinematics.sqrt_t};
  } else {
    // With shares that follow the masses, no cut reaches the path before threshold.
    for (int particle = 0; particle < 2; ++particle) {
      kinematics.share[particle] =
          lightest_mass(propagators[particle]) / threshold(propagators) * kinematics.sqrt_t;
    }
  }
  kinematics.even = kinematics.share[0] == kinematics.share[1] && propagators[0] == propagators[1];
  return kinematics;
}

void balance_shares(const PropagatorPair& propagators, double range, Kinematics& kinematics) {
  constexpr double high = 0.3;  // of the range
  if (kinematics.on_shell || propagators[0].size() + propagators[1].size() > 2) return;
  const double first = lightest_mass(propagators[0]);
  const double second = lightest_mass(propagators[1]);
  const auto [one, other] = kinematics.share;
  if (first == second || std::max(one.imag() - first, other.imag() - second) < high * range) return;
  const double tilt = 0.5 * (first - second) / kinematics.sqrt_t.imag();
  kinematics.share = {(1 + tilt) * kinematics.sqrt_t, (1 - tilt) * kinematics.sqrt_t};
}

std::vector<Cut> propagator_cuts(const PropagatorPair& propagators, const Kinematics& kinematics) {
  std::vector<Cut> cuts;
  const std::size_t particles = kinematics.even ? 1 : 2;
  for (std::size_t particle = 0; particle < particles; ++particle) {
    const Propagator& poles = propagators[particle];
    for (std::size_t i = 0; i < poles.size(); ++i) {
      cuts.push_back({"propagator cut C1" + numbered(" of particle ", particle, particles) +
                          numbered(" from pole ", i, poles.size()),
                      kinematics.share[particle], poles[i].mass});
    }
  }
  return cuts;
}

void add_exchange_cuts(const std::vector<Complex>& masses, Complex centre, bool on_shell,
                       std::vector<Cut>& cuts) {
  for (std::size_t i = 0; i < masses.size(); ++i) {
    cuts.push_back({on_shell ? "exchange cut C2" + numbered(" of exchange ", i, masses.size())
                             : "exchange cut C3 of the off-shell momentum",
                    centre, masses[i]});
  }
}

Complex meeting_point(const Cut& first, const Cut& second) {
  const auto gap = [](const Cut& cut) {
    return (cut.mass + imaginary_unit * cut.centre) * (cut.mass - imaginary_unit * cut.centre);
  };
  const Complex share = first.centre / (first.centre + second.centre);
  return std::sqrt(-((1.0 - share) * gap(first) + share * gap(second)));
}

}  // namespace secondsheet
