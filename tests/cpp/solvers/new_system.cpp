#include <doctest/doctest.h>

#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/solvers/refiner.hpp"

using namespace secondsheet;

namespace {

constexpr double range = 2;

// Yamaguchi's force g(R) g(r), with g = 1/(r² + b²). The vectors hold the root of G and the
// weights.
class Separable : public Discretisation {
 public:
  Separable(Complex kappa, int order) : factor_(order) {
    const GaussRule& rule = gauss_legendre(order);
    for (int i = 0; i < order; ++i) {
      const double r = (1 + rule.nodes[i]) / (1 - rule.nodes[i]);
      const double weight = 0.5 * (1 + r) * (1 + r) * rule.weights[i];
      factor_.set(i, std::sqrt(weight * r * r / (r * r + kappa * kappa)) / (r * r + range * range));
    }
  }

  [[nodiscard]] int size() const override { return static_cast<int>(factor_.size()); }
  [[nodiscard]] Operator action() const override {
    return [this](const SplitArray& x, SplitArray& y) {
      const Complex along = bilinear(factor_, x);
      for (int i = 0; i < size(); ++i) y.set(i, along * factor_[i]);
    };
  }
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override { return vector; }
  [[nodiscard]] std::vector<double> by_harmonic(const SplitArray& /*dual*/,
                                                const SplitArray& /*vector*/) const override {
    return {};
  }
  [[nodiscard]] Spectrum spectrum(int /*count*/) const override { return {}; }
  [[nodiscard]] Readings amplitudes(const Request& /*request*/, const Point& /*point*/,
                                    double /*tolerance*/) const override {
    throw std::invalid_argument("this force has no off-shell functions");
  }
  [[nodiscard]] Sources sources(const Request& /*request*/) const override {
    return {{factor_}, {{1.0, 0}}, 1, {0.0}};
  }

 private:
  SplitArray factor_;
};

// It starts too coarse, and leaves it to the refinement to find that out.
class AtKappa : public Discretiser {
 public:
  explicit AtKappa(Complex kappa) : kappa_(kappa) {}

  [[nodiscard]] Resolution first() const override { return {8, 0, 1}; }
  [[nodiscard]] Limits limits() const override { return {60, 100}; }
  [[nodiscard]] std::unique_ptr<Discretisation> at(Resolution& resolution) override {
    return std::make_unique<Separable>(kappa_, 4 * static_cast<int>(0.5 * resolution.depth));
  }
  [[nodiscard]] bool is_real() const override { return kappa_.imag() == 0; }
  [[nodiscard]] bool is_predictable() const override { return false; }

 private:
  Complex kappa_;
};

}  // namespace

TEST_CASE("a system that only gives its operator gets eigenvalues and amplitudes with errors") {
  for (const Complex kappa : {Complex(0.5), Complex(0.1, 0.05), Complex(3, -2)}) {
    const Complex eigenvalue = pi / (4 * range * (range + kappa) * (range + kappa));
    for (const double rtol : {1e-3, 1e-9}) {
      const auto check = [&](Request request, Complex exact) {
        AtKappa discretiser(kappa);
        request.rtol = rtol;
        const Estimate found = solve_to_tolerance(discretiser, request, {})[0];
        CHECK(std::abs(found.value - exact) <= found.error);
        CHECK(found.error <= rtol * std::abs(exact));
      };
      check({Observable::inverse_eigenvalues}, 1.0 / eigenvalue);
      check({Observable::partial_wave, {9.0}}, 9.0 / (1.0 - 9.0 * eigenvalue));
    }
  }
}
