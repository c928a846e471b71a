#include "secondsheet/systems/scalars/born.hpp"

#include <algorithm>

#include "secondsheet/numerics/legendre.hpp"

namespace secondsheet {
namespace {

// 1 + 4p²/β², the argument of the logarithm.
double distance_to_branch_point(const Exchange& exchange, Complex momentum) {
  return modulus(1.0 + 4.0 * momentum * momentum / (exchange.beta * exchange.beta));
}

// ½ ∫ dy P_l(y) g² / (forward + slope (1 - y)).
Complex project(const Exchange& exchange, Complex forward, Complex slope, int l) {
  return g_squared * exchange.strength / forward * scaled_legendre_q(l, slope / forward);
}

}  // namespace

Complex born_partial_wave(const Model& model, Complex momentum, int l) {
  Complex sum = 0;
  for (const Exchange& exchange : model.exchanges) {
    sum += project(exchange, exchange.beta * exchange.beta, 2.0 * momentum * momentum, l);
  }
  return sum;
}

double born_rounding(const Model& model, Complex momentum, int l) {
  double sum = 0;
  for (const Exchange& exchange : model.exchanges) {
    const Complex term =
        project(exchange, exchange.beta * exchange.beta, 2.0 * momentum * momentum, l);
    sum += std::abs(term) * (8 + 8 * l + 2 / distance_to_branch_point(exchange, momentum));
  }
  return epsilon * sum;
}

bool at_left_hand_branch_point(const Model& model, Complex momentum) {
  return std::any_of(model.exchanges.begin(), model.exchanges.end(), [&](const Exchange& exchange) {
    return distance_to_branch_point(exchange, momentum) < 16 * epsilon;
  });
}

Complex born_half_off_shell(const Model& model, Complex momentum, Complex radius, double z, int l) {
  const Complex slope = 2.0 * radius * momentum * std::sqrt((1 - z) * (1 + z));
  Complex sum = 0;
  for (const Exchange& exchange : model.exchanges) {
    const Complex middle = radius * radius + momentum * momentum + exchange.beta * exchange.beta;
    sum += project(exchange, middle - slope, slope, l);
  }
  return sum;
}

Estimate born_amplitude(const Model& model, Complex momentum, double cos_theta) {
  Estimate sum{0.0, 0.0};
  const auto add = [&](double weight, double cosine) {
    for (const Exchange& exchange : model.exchanges) {
      const double beta_squared = exchange.beta * exchange.beta;
      const Complex denominator = beta_squared + 2.0 * momentum * momentum * (1 - cosine);
      const Complex term = weight * g_squared * exchange.strength / denominator;
      sum.value += term;
      sum.error += 8 * epsilon * std::abs(term) * (1 + beta_squared / std::abs(denominator));
    }
  };
  add(model.identical ? 0.5 : 1.0, cos_theta);
  if (model.identical) add(0.5, -cos_theta);
  return sum;
}

}  // namespace secondsheet
