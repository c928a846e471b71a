#include "secondsheet/kernels/outline.hpp"

#include <algorithm>

namespace secondsheet {
namespace {

// A smooth kernel is as hard to integrate as one with a singularity this many widths to the side.
constexpr double widths_aside = 1.2;

}  // namespace

double Outline::lightest() const {
  double least = infinity;
  for (const Complex mass : masses) least = std::min(least, mass.real());
  return least;
}

double Outline::range() const { return std::min(lightest(), width); }

double Outline::order_between(Complex from, Complex to, double depth) const {
  const double unit = width * width;
  const double left = depth - std::max(0.0, std::min(from.real(), to.real())) / unit;
  if (!(left > 0)) return 0;
  const double swing = 0.5 * modulus(to - from) / unit;
  return std::min(0.3 * swing + 0.7 * std::sqrt(left * swing), 1e3);
}

void Outline::include(const Outline& other) {
  for (const Complex mass : other.masses) {
    if (std::find(masses.begin(), masses.end(), mass) == masses.end()) masses.push_back(mass);
  }
  width = std::min(width, other.width);
  positive = simple = false;
  continued = continued && other.continued;
}

void Outline::radial_offsets(Complex direction, std::vector<Complex>& offsets) const {
  offsets.assign(masses.begin(), masses.end());
  if (width < infinity) offsets.push_back(widths_aside * width / modulus(direction) * direction);
}

// l² = (R - r)² + 4Rr sin²(θ/2).
void Outline::singular_angles(Complex outer, Complex inner, std::vector<Complex>& angles) const {
  angles.clear();
  const Complex nearest = (outer - inner) * (outer - inner);
  const Complex product = 4.0 * outer * inner;
  if (modulus(product) < 1e-90) return;
  const auto imaginary = [](double squared_sinh) {
    return Complex(0, 2 * std::asinh(std::sqrt(squared_sinh)));
  };
  for (const Complex mass : masses) {
    const Complex squared_sine = -(nearest + mass * mass) * std::conj(product) / std::norm(product);
    if (squared_sine.imag() == 0 && squared_sine.real() <= 0) {
      angles.push_back(imaginary(-squared_sine.real()));
      continue;
    }
    const Complex angle = 2.0 * std::asin(std::sqrt(squared_sine));
    angles.emplace_back(angle.real(), std::abs(angle.imag()));
  }
  if (width < infinity) {
    const double aside = widths_aside * width;
    angles.push_back(imaginary((std::max(nearest.real(), 0.0) + aside * aside) / modulus(product)));
  }
}

}  // namespace secondsheet
