// The gain of the adaptive z grid over a plain one, for f₀ at equal achieved error.
//
// The plain grid has an unknown at each Gauss node in z. It is given all else that the direct
// solver has: its path, its radial grid, the y integral in closed form and the symmetry in z.
#include <cstdio>
#include <ctime>

#include "secondsheet/numerics/legendre_array.hpp"
#include "secondsheet/numerics/lu.hpp"
#include "secondsheet/solvers/direct/observables.hpp"
#include "secondsheet/systems/scalars/solve.hpp"

using namespace secondsheet;
using namespace secondsheet::direct;

namespace {

constexpr double tolerance = 1e-4;
constexpr double depth = 11;
constexpr int max_plain_unknowns = 2600;

Complex on_plain_grid(const Problem& problem, const Route& /*route*/, const RadialGrid& radial,
                      int pairs) {
  const double beta = problem.outline.lightest();
  const double c = problem.request.couplings[0];
  const Complex t = problem.kinematics().sqrt_t * problem.kinematics().sqrt_t;
  const Complex momentum = problem.kinematics().on_shell.value_or(OnShell{}).momentum;
  // The rule is symmetric, so its first half stands for the pairs ±z.
  const std::vector<ZNode> rule = plain_z_rule(2 * pairs);
  SplitArray waves(rule.size());
  std::vector<double> gaps(rule.size());
  std::vector<double> sines(rule.size());
  const auto column = [&](Complex inner, const ZNode& node) {
    for (std::size_t k = 0; k < rule.size(); ++k) {
      sines[k] = node.s * rule[k].s;
      gaps[k] = 1 - node.z * rule[k].z - sines[k];
    }
    std::vector<Complex> kernel;
    for (const RadialNode& outer : radial.nodes()) {
      const Lines lines{(outer.radius - inner) * (outer.radius - inner), 2.0 * outer.radius * inner,
                        gaps.data(), sines.data(), gaps.size()};
      project_reciprocals(0, lines, beta * beta, waves.view());
      for (int i = 0, mirror = 2 * pairs - 1; i < pairs; ++i, --mirror) {
        kernel.push_back(0.5 * (waves[i] + waves[mirror]));
      }
    }
    return kernel;
  };
  const std::vector<Complex> source = column(momentum, {0, 1, 0});
  std::vector<Complex> matrix;
  std::vector<Complex> row;
  for (const auto [r, dr] : radial.nodes()) {
    for (int j = 0; j < pairs; ++j) {
      const Complex sum = r * r + t + 1.0;
      const Complex weight = 8 * c / pi * r * r * r * dr * rule[j].weight /
                             (sum * sum - 4.0 * r * r * t * rule[j].z * rule[j].z);
      for (const Complex kernel : column(r, rule[j])) matrix.push_back(-kernel * weight);
      matrix[row.size() * (source.size() + 1)] += 1;
      row.push_back(weight * source[row.size()]);
    }
  }
  const auto solution = solve_by_lu(static_cast<int>(source.size()), std::move(matrix), source);
  if (!solution) return infinity;
  return c * (problem.equation.born({}, {}).value + 16 * pi * pi * dot(row, *solution));
}

Complex on_adaptive_grid(const Problem& problem, const Route& route, const RadialGrid& radial,
                         int pairs) {
  DenseOperator dense(problem, route, radial, pairs, depth);
  return observe(problem, dense)[0].value;
}

struct Cost {
  int pairs = 0;
  double seconds = 0;
  double error = infinity;
};

// The first grid that reaches the tolerance, or else the largest tried.
template <class Method>
Cost smallest_grid(const Method& method, const Problem& problem, Complex exact) {
  const Route route = route_for(problem);
  const RadialGrid radial(route, depth);
  Cost cost;
  for (int pairs = 1; cost.error > tolerance && pairs * radial.nodes().size() <= max_plain_unknowns;
       pairs += 1 + pairs / 4) {
    const std::clock_t start = std::clock();
    const double error = std::abs(method(problem, route, radial, pairs) / exact - 1.0);
    cost = {pairs, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, error};
  }
  return cost;
}

}  // namespace

int main() {
  std::printf("beta = 4, c = 3, error %g; nodes with z > 0, CPU ms and error\n", tolerance);
  const Model model{{{4}}};
  for (const Complex sqrt_t : {Complex(0, 0.5), {0.5, 1.2}, {0.2, 1.2}, {0.1, 1.2}, {0.05, 1.1}}) {
    Request request;
    request.couplings = {3};
    const Point point{sqrt_t};
    const Equation equation = equation_of(model, kinematics_at(model, sqrt_t, true), request);
    const Outline outline = equation.outline();
    const Problem problem{equation, outline, request, point};
    const Complex exact = solve(model, request, point)[0].value;
    const Cost adaptive = smallest_grid(on_adaptive_grid, problem, exact);
    const Cost plain = smallest_grid(on_plain_grid, problem, exact);
    std::printf("sqrt_t %4g+%gi  adaptive %2d %6.2f %.0e  plain %2d %8.2f %.0e  gain %s%.1f\n",
                sqrt_t.real(), sqrt_t.imag(), adaptive.pairs, 1e3 * adaptive.seconds,
                adaptive.error, plain.pairs, 1e3 * plain.seconds, plain.error,
                plain.error > tolerance ? "over " : "", plain.seconds / adaptive.seconds);
  }
}
