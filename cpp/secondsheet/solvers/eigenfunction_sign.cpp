#include "secondsheet/solvers/eigenfunction_sign.hpp"

#include <algorithm>

namespace secondsheet {

Complex sign_integral(std::vector<RadialSample> samples) {
  const auto distance = [](const RadialSample& sample) {
    return modulus(sample.radius - imaginary_unit);
  };
  std::sort(samples.begin(), samples.end(), [&](const RadialSample& a, const RadialSample& b) {
    return distance(a) < distance(b);
  });
  // A parabola through the nearest nodes gives F(i), unless they are too far away to feel the pole.
  constexpr int points = 3;
  Complex at_pole = 0;
  if (distance(samples[0]) < 2 * modulus(samples[1].radius - samples[0].radius)) {
    for (int j = 0; j < points; ++j) {
      Complex term = samples[j].term / samples[j].weight;
      for (int k = 0; k < points; ++k) {
        if (k == j) continue;
        term *= (imaginary_unit - samples[k].radius) / (samples[j].radius - samples[k].radius);
      }
      at_pole += term;
    }
  }
  Complex sum = 0.5 * pi * at_pole;
  for (const RadialSample& sample : samples) {
    sum += (sample.term - sample.weight * at_pole) / (1.0 + sample.radius * sample.radius);
  }
  return sum;
}

}  // namespace secondsheet
