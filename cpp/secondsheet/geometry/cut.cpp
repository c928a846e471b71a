#include "secondsheet/geometry/cut.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

namespace secondsheet {
namespace {

// A gap this narrow, relative to the cut, is not worth steering through.
constexpr double negligible = 1e-10;

}  // namespace

Complex lower_branch(const Cut& cut, double z) {
  const Complex q = right_centre(cut);
  const double sine = std::sqrt((1 - z) * (1 + z));
  // The radicand moves on a straight line from α², so the root keeps its side of α.
  Complex root =
      std::sqrt((cut.mass + imaginary_unit * q * sine) * (cut.mass - imaginary_unit * q * sine));
  if ((root * std::conj(cut.mass == 0.0 ? q : cut.mass)).real() < 0) root = -root;
  return cut.centre * z - imaginary_unit * root;
}

Complex right_centre(const Cut& cut) {
  const Complex q = cut.centre.real() < 0 ? -cut.centre : cut.centre;
  return {std::max(q.real(), 1e-140 * std::abs(q.imag())), q.imag()};
}

bool is_axial(const Cut& cut) {
  const double size = std::abs(cut.centre.imag()) + cut.mass.real();
  return cut.mass.real() >= 0 &&
         std::abs(cut.centre.real()) + std::abs(cut.mass.imag()) <= negligible * size;
}

bool is_massless(const Cut& cut) { return modulus(cut.mass) <= negligible * modulus(cut.centre); }

std::string to_text(double x) {
  std::array<char, 24> text{};
  std::snprintf(text.data(), text.size(), "%.4g", x);
  return text.data();
}

std::string to_text(Complex r) {
  const auto shown = [r](double part) { return std::abs(part) > 1e-13 * modulus(r) ? part : 0.0; };
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.4g%+.4gi", shown(r.real()), shown(r.imag()));
  return text.data();
}

}  // namespace secondsheet
