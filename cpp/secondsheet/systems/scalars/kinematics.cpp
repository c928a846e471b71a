#include "secondsheet/systems/scalars/kinematics.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace secondsheet {
namespace {

void put_on_shell(const Model& model, Kinematics& kinematics) {
  const PropagatorPole* first = particle_pole(model.propagators[0]);
  const PropagatorPole* second = particle_pole(model.propagators[1]);
  if (first == nullptr || second == nullptr) {
    throw std::invalid_argument(
        "a propagator has no real pole, so there is no particle to put on shell; use "
        "first-sheet eigenvalues, or add a real pole");
  }
  if (lightest_exchange(model) == 0) {
    throw std::invalid_argument(
        "beta = 0 has no on-shell amplitude or second sheet, which diverge in the infrared; use "
        "first-sheet eigenvalues, or beta > 0");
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

}  // namespace

Kinematics kinematics_at(const Model& model, Complex sqrt_t, bool on_shell) {
  Kinematics kinematics;
  kinematics.sqrt_t = {std::max(sqrt_t.real(), infinitesimal),
                       std::max(sqrt_t.imag(), infinitesimal)};
  if (on_shell) {
    put_on_shell(model, kinematics);
  } else if (model.partition) {
    kinematics.share = {2 * *model.partition * kinematics.sqrt_t,
                        2 * (1 - *model.partition) * kinematics.sqrt_t};
  } else {
    // With shares that follow the masses, no cut reaches the path before threshold.
    for (int particle = 0; particle < 2; ++particle) {
      kinematics.share[particle] =
          lightest_mass(model.propagators[particle]) / threshold(model) * kinematics.sqrt_t;
    }
  }
  kinematics.even =
      kinematics.share[0] == kinematics.share[1] && model.propagators[0] == model.propagators[1];
  return kinematics;
}

std::vector<Cut> cuts_of(const Model& model, const Kinematics& kinematics) {
  const auto numbered = [](const char* what, std::size_t index, std::size_t count) {
    return count > 1 ? what + std::to_string(index + 1) : std::string();
  };
  std::vector<Cut> cuts;
  const std::size_t particles = kinematics.even ? 1 : 2;
  for (std::size_t particle = 0; particle < particles; ++particle) {
    const Propagator& poles = model.propagators[particle];
    for (std::size_t i = 0; i < poles.size(); ++i) {
      cuts.push_back({"propagator cut C1" + numbered(" of particle ", particle, particles) +
                          numbered(" from pole ", i, poles.size()),
                      kinematics.share[particle], poles[i].mass});
    }
  }
  if (kinematics.on_shell) {
    for (std::size_t i = 0; i < model.exchanges.size(); ++i) {
      cuts.push_back({"exchange cut C2" + numbered(" of exchange ", i, model.exchanges.size()),
                      kinematics.on_shell->momentum, model.exchanges[i].beta});
    }
  }
  return cuts;
}

Complex meeting_point(const Cut& first, const Cut& second) {
  const auto gap = [](const Cut& cut) {
    return (cut.mass + imaginary_unit * cut.centre) * (cut.mass - imaginary_unit * cut.centre);
  };
  const Complex share = first.centre / (first.centre + second.centre);
  return std::sqrt(-((1.0 - share) * gap(first) + share * gap(second)));
}

std::vector<Cut> off_shell_cuts(const Model& model, Complex radius) {
  std::vector<Cut> cuts;
  cuts.reserve(model.exchanges.size());
  for (const Exchange& exchange : model.exchanges) {
    cuts.push_back({"exchange cut C3 of the off-shell momentum", radius, exchange.beta});
  }
  return cuts;
}

}  // namespace secondsheet
