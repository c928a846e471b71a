#include <doctest/doctest.h>

#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"
#include "secondsheet/solvers/harmonic/ladder_operator.hpp"
#include "secondsheet/systems/scalars/model.hpp"

using namespace secondsheet;
using namespace secondsheet::harmonic;

namespace {

// The paper's model at one energy, on the grid of a given depth.
struct Setting {
  Model model{{{0.3}}};
  Equation equation = equation_of(model, kinematics_at(model, {0.04, 1.05}, true), {});
  Outline outline = equation.outline();
  std::vector<Basis> bases{{0, 2, 12}};
  std::vector<Course> courses{{{equation, outline, 0, 0, std::nullopt}, {}}};

  Setting() { courses[0].route = plan_route(courses[0].singularities, bases[0].top_degree(), 40); }

  [[nodiscard]] Grid grid(double depth) const { return {courses, bases[0], depth, 0}; }
  [[nodiscard]] Problem problem(int leading) const {
    return {equation, outline, courses, false, 5, false, leading};
  }
};

// ∫ v G₀ K G₀ v, for the on-shell kernel v.
Complex double_integral(const LadderOperator& system) {
  SplitArray image(system.size());
  system.action()(system.scaled(system.on_shell_source(0)), image);
  return bilinear(system.weighed(system.on_shell_source(0)), system.unscaled(image));
}

}  // namespace

TEST_CASE("dropping harmonics node by node shortens the vectors and keeps the depth") {
  const Setting setting;
  const Problem all = setting.problem(setting.bases[0].size);
  const Problem needed = setting.problem(1);
  for (const double depth : {10.0, 16.0, 22.0}) {
    const LadderOperator full(all, setting.grid(depth), setting.bases, depth, 0);
    const LadderOperator pruned(needed, setting.grid(depth), setting.bases, depth, 0);
    CHECK(pruned.size() < full.size());
    CHECK(std::abs(double_integral(pruned) / double_integral(full) - 1.0) < std::exp(-depth));
  }
}

TEST_CASE("a seed carries an amplitude to another grid") {
  const Setting setting;
  const Problem problem = setting.problem(1);
  const LadderOperator coarse(problem, setting.grid(24), setting.bases, 24, 0);
  const LadderOperator fine(problem, setting.grid(29), setting.bases, 29, 0);
  const SplitArray exact = fine.scaled(fine.on_shell_source(0));
  SplitArray difference = fine.from_seed(coarse.to_seed(coarse.scaled(coarse.on_shell_source(0))))
                              .value_or(SplitArray(fine.size()));
  add_multiple(-1.0, exact, difference);
  CHECK(length(difference) < 1e-4 * length(exact));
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
