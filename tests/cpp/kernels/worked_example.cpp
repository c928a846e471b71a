// The kernel that the contributors' page adds.
#include <doctest/doctest.h>

#include "secondsheet.hpp"
#include "secondsheet/kernels/kernel.hpp"

using namespace secondsheet;

namespace {

// K = 1/(l² + mass²)^(3/2), which has a branch point and no closed forms.
class Fractional : public Kernel {
 public:
  explicit Fractional(double mass) : Kernel({{mass}}), mass_(mass) {}

  void evaluate(std::vector<Complex>& l_squared) const override {
    for (Complex& value : l_squared) value = std::pow(value + mass_ * mass_, -1.5);
  }

 private:
  double mass_;
};

}  // namespace

TEST_CASE("a kernel that gives only its values is unitary, and the two methods agree on it") {
  Model model;
  model.kernels = {{std::make_shared<Fractional>(1.0)}};
  Request request{Observable::partial_wave, {0.5}};
  const double b = 1.2;
  const Complex f = solve(model, request, {{0.0, b}})[0].value;
  CHECK(std::abs((1.0 / f).imag() / (std::sqrt(b * b - 1) / (16 * pi * b)) - 1) < 1e-8);
  const Estimate harmonic = solve(model, request, {{0.0, 0.95}})[0];
  request.method = Method::direct;
  request.rtol = 1e-3;
  const Estimate direct = solve(model, request, {{0.0, 0.95}})[0];
  CHECK(std::abs(harmonic.value - direct.value) <= direct.error);
  CHECK(direct.error < 1e-3 * std::abs(direct.value));
}
