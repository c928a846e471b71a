#include <doctest/doctest.h>

#include <random>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"
#include "secondsheet/solvers/harmonic/exchange_terms.hpp"
#include "secondsheet/solvers/harmonic/system.hpp"

using namespace secondsheet;
using namespace secondsheet::harmonic;

namespace {

template <class Entry>
void check_terms(double beta, double imaginary_share) {
  constexpr int count = 72;
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto draw = [&] {
    const double size = std::exp(6 * uniform(random));
    return size * Complex(1, imaginary_share * uniform(random));
  };
  const Complex outer = draw();
  SplitArray inner(count), values(count), steps(count);
  for (int i = 0; i < count; ++i) inner.set(i, i == 0 ? outer : draw());
  vectorised([&] {
    ExchangeTerms<Entry> terms({beta, 2.0}, {3, 2, 1});
    terms.set_outer(outer);
    terms.fill(inner.view(), count, values.view(), steps.view());
  });
  for (int i = 0; i < count; ++i) {
    const Expansion plain = expand_exchange(parts(outer), parts(inner[i]), beta);
    const Complex h = joined(plain.ratio);
    CHECK(std::abs(values[i] / (2.0 * joined(plain.leading) * h * h * h) - 1.0) < 1e-13);
    CHECK(std::abs(steps[i] / (h * h) - 1.0) < 1e-13);
  }
}

// The paper's model at one energy, on the grid of a given depth.
struct Setting {
  Model model{{{0.3}}};
  Kinematics kinematics = kinematics_at(model, {0.04, 1.05}, true);
  Singularities singularities{model, kinematics, 0, std::nullopt};
  Basis basis{0, 2, 12};

  [[nodiscard]] Grid grid(double depth) const {
    return {singularities, plan_route(singularities, basis.top_degree(), 40), basis, depth, 0};
  }
  [[nodiscard]] Problem problem(int leading) const {
    return {model, kinematics, singularities, false, 5, false, leading};
  }
};

// ∫ v G₀ K G₀ v, for the on-shell kernel v.
Complex double_integral(const System& system) {
  SplitArray image(system.size());
  system.action()(system.scaled(system.on_shell_source()), image);
  return bilinear(system.weighed(system.on_shell_source()), system.unscaled(image));
}

}  // namespace

TEST_CASE("the kernel's loops agree with its formula, on a branch point too") {
  for (const double beta : {0.0, 0.2, 30.0}) {
    check_terms<Lanes>(beta, 0);
    check_terms<ComplexLanes>(beta, 0);
    check_terms<ComplexLanes>(beta, 2);
  }
}

TEST_CASE("dropping harmonics node by node shortens the vectors and keeps the depth") {
  const Setting setting;
  const Problem all = setting.problem(setting.basis.size);
  const Problem needed = setting.problem(1);
  for (const double depth : {10.0, 16.0, 22.0}) {
    const System full(all, setting.grid(depth), setting.basis, depth, false);
    const System pruned(needed, setting.grid(depth), setting.basis, depth, false);
    CHECK(pruned.size() < full.size());
    CHECK(std::abs(double_integral(pruned) / double_integral(full) - 1.0) < std::exp(-depth));
  }
}

TEST_CASE("a seed carries an amplitude to another grid") {
  const Setting setting;
  const Problem problem = setting.problem(1);
  const System coarse(problem, setting.grid(24), setting.basis, 24, false);
  const System fine(problem, setting.grid(29), setting.basis, 29, false);
  SplitArray difference =
      fine.from_seed(coarse.to_seed(coarse.on_shell_source())).value_or(SplitArray(fine.size()));
  add_multiple(-1.0, fine.on_shell_source(), difference);
  CHECK(length(fine.scaled(difference)) < 1e-4 * length(fine.scaled(fine.on_shell_source())));
}

TEST_CASE("the integral for the sign passes to the right of the pole at i") {
  // F = 2r/(2 + r)³ along the imaginary axis to 1.3i and on horizontally, against the real axis.
  const auto integral = [](Complex corner, int order) {
    std::vector<RadialSample> samples;
    const auto add = [&](Complex r, Complex dr) {
      samples.push_back({r, dr, dr * 2.0 * r / std::pow(2.0 + r, 3)});
    };
    const GaussRule& rule = gauss_legendre(order);
    for (int k = 0; k < order; ++k) {
      const double u = 0.5 * (1 + rule.nodes[k]);
      add(corner * u, 0.5 * rule.weights[k] * corner);
      add(corner + u / (1 - u), 0.5 * rule.weights[k] / ((1 - u) * (1 - u)));
    }
    return sign_integral(samples);
  };
  const Complex exact = integral(1.0, 60);
  for (int order = 12; order < 30; ++order) {
    CHECK(std::abs(integral({infinitesimal, 1.3}, order) / exact - 1.0) < 0.02);
  }
}
