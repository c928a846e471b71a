#include "solvers/eigenfunction_sign.hpp"

#include <algorithm>

namespace secondsheet {

Complex sign_integral(std::vector<RadialSample> samples) {
  const auto distance = [](const RadialSample& sample) {
    return modulus(sample.radius - imaginary_unit);
  };
  std::sort(samples.begin(), samples.end(), [&](const RadialSample& a, const RadialSample& b) {
    return distance(a) < distance(b);
  });
  const RadialSample& nearest = samples[0];
  const RadialSample& next = samples[1];
  Complex at_pole = 0;
  if (distance(nearest) < 2 * modulus(next.radius - nearest.radius)) {
    const Complex share = (imaginary_unit - nearest.radius) / (next.radius - nearest.radius);
    at_pole = (1.0 - share) * nearest.term / nearest.weight + share * next.term / next.weight;
  }
  Complex sum = 0.5 * pi * at_pole;
  for (const RadialSample& sample : samples) {
    sum += (sample.term - sample.weight * at_pole) / (1.0 + sample.radius * sample.radius);
  }
  return sum;
}

}  // namespace secondsheet
