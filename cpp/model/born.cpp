#include "model/born.hpp"

#include "numerics/legendre.hpp"

namespace secondsheet {

Complex born_partial_wave(const Model& model, Complex momentum, int l) {
  Complex sum = 0;
  for (const Exchange& exchange : model.exchanges) {
    const double beta_squared = exchange.beta * exchange.beta;
    sum += exchange.strength / beta_squared *
           scaled_legendre_q(l, 2.0 * momentum * momentum / beta_squared);
  }
  return 16 * pi * pi * sum;
}

Complex born_amplitude(const Model& model, Complex momentum, double cos_theta) {
  Complex sum = 0;
  for (const Exchange& exchange : model.exchanges) {
    const auto pole = [&](double cosine) {
      return exchange.strength /
             (exchange.beta * exchange.beta + 2.0 * momentum * momentum * (1 - cosine));
    };
    sum += model.identical ? 0.5 * (pole(cos_theta) + pole(-cos_theta)) : pole(cos_theta);
  }
  return 16 * pi * pi * sum;
}

}  // namespace secondsheet
