#include "secondsheet/solvers/harmonic/sizes.hpp"

#include <algorithm>
#include <limits>

#include "secondsheet/solvers/harmonic/solver.hpp"

namespace secondsheet::harmonic {
namespace {

// These were chosen for the least mean work over the models of tests/sweeps/accuracy_sweep.py: a
// first solve that falls short costs a third one.
constexpr double degree_power = 1.7;  // degree n contributes about rate^n / n^this
constexpr double most_first_degrees = 36;
constexpr double most_degrees_per_depth = 2.5;
constexpr double eigenvalue_margin = 1.5;  // the depth by which the last degree undercuts rtol
constexpr double driven_margin = 3;
constexpr double numerator_degrees = 2;
constexpr double slow_fall = 0.9;         // a rate at which the terms' size is not known well
constexpr double slow_caution = 1.5;      // on the harmonics that each node keeps at such a rate
constexpr double unknown_strength = 2.5;  // the depth for singularities that may exceed a pole
constexpr double most_growth = 20;        // of the depth; rounding leaves nothing past this

constexpr double max_kernel_growth = 100;
constexpr double max_table_entries = 3e7;  // 0.5 GB

// ln of the factor by which a kernel like a Gaussian grows along the routes.
double kernel_growth(const Problem& problem) {
  const Outline& outline = problem.outline;
  if (!(outline.width < infinity)) return 0;
  double height = 0;
  double furthest = 0;
  for (const Course& course : problem.courses) {
    height = std::max(height, course.route.height());
    for (const Complex leg : course.singularities.legs)
      furthest = std::max(furthest, std::abs(leg.imag()));
  }
  const double growth = std::pow((height + std::max(height, furthest)) / outline.width, 2);
  if (outline.continued &&
      std::max(growth, std::pow(2 * furthest / outline.width, 2)) > max_kernel_growth) {
    throw Inaccessible(
        "the Gaussian grows past the range of double precision at these complex momenta; move "
        "nearer to threshold, or use a wider one");
  }
  return growth;
}

}  // namespace

// Excited states reach further out.
double falloff_for(const Request& request) {
  if (request.observable == Observable::vertex || is_off_shell(request.observable)) return 4;
  return request.states() > 4 ? 2 : request.states() > 1 ? 3 : 5;
}

int least_orbital(const Equation& equation) {
  int least = equation.structures[0].l;
  for (const Structure structure : equation.structures) least = std::min(least, structure.l);
  return least;
}

double rate_of(const std::vector<Course>& courses) {
  double rate = 0;
  for (const Course& course : courses) rate = std::max(rate, course.route.rate);
  return rate;
}

Resolution first_resolution(const Problem& problem, const Request& request, const Basis& top) {
  const bool homogeneous = is_homogeneous(request.observable);
  const double wanted = -std::log(request.rtol);
  const double decay = -std::log(std::clamp(rate_of(problem.courses), 1e-3, slow_fall));
  const double goal = wanted + (homogeneous ? eigenvalue_margin : driven_margin);
  double degrees = goal / decay;
  for (int round = 0; round < 2; ++round)
    degrees = std::max(1.0, (goal - degree_power * std::log(degrees)) / decay);
  degrees = std::min(degrees * (is_off_shell(request.observable) ? 1.5 : 1),
                     std::min(most_first_degrees, 3 + most_degrees_per_depth * wanted));
  // An s wave is typically e times as sensitive as its equation; the Born term dominates the rest.
  double depth =
      effort_for(request) * wanted + (!homogeneous && least_orbital(problem.equation) == 0 ? 1 : 0);
  // Of many entries, one is more sensitive than the rest.
  if (!homogeneous && problem.courses.size() > 2) {
    depth += std::log(problem.courses.size());
    degrees += 1;
  }
  if (homogeneous && request.states() > 1) {
    // Higher states have more nodes, in r and in z.
    depth += 1;
    degrees += 3 * (std::sqrt(request.states()) - 1);
  }
  if (!problem.equation.numerator.empty()) degrees += numerator_degrees;
  return {depth, 0, std::max(3, static_cast<int>(degrees / top.step + 1))};
}

int leading_harmonics(const Problem& problem, const Request& request, int step) {
  const bool winds = std::any_of(problem.courses.begin(), problem.courses.end(),
                                 [](const Course& course) { return course.route.winds; });
  // A value at a point feels a dropped term in first order.
  if (is_off_shell(request.observable) || winds || problem.full)
    return std::numeric_limits<int>::max();
  // A numerator joins degrees that differ by up to four, however weak the anisotropy.
  const int joined = problem.equation.numerator.empty() ? 0 : 4 / step;
  if (!is_homogeneous(request.observable)) return 1 + joined;
  // State k can lie in harmonic k. The odd ones may not mix with the even, and a kernel of
  // both signs can cancel in the first.
  return joined + request.states() + (step == 1 ? 1 : 0) + (problem.outline.positive ? 0 : 2);
}

double caution_for(const Problem& problem) {
  return rate_of(problem.courses) > slow_fall ? slow_caution : 1;
}

double added_depth(const Problem& problem, const Basis& top) {
  const double of_harmonics = top.top_degree() * std::log(std::max(rate_of(problem.courses), 1.0));
  return (problem.outline.continued ? 0 : unknown_strength) +
         std::min(most_growth, of_harmonics + kernel_growth(problem));
}

int max_nodes(const Equation& equation, const Basis& top) {
  const double tables = KernelMatrix::tables_for(equation, top.step) * top.size;
  return static_cast<int>(std::min<double>(max_radial_nodes * equation.channels.size(),
                                           std::sqrt(2 * max_table_entries / (tables + 1))));
}

}  // namespace secondsheet::harmonic
