#include "secondsheet/solvers/direct/route.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/geometry/paper_paths.hpp"
#include "secondsheet/geometry/validator.hpp"

namespace secondsheet::direct {
namespace {

// Nearer to the axis than this slope, the gap between the branches of C₁ is not worth threading.
constexpr double axial_slope = 0.05;
constexpr double grazing = 0.01;  // a clearance, relative to |r|

bool is_papers_model(const Problem& problem) {
  const Propagator& propagator = problem.propagators()[0];
  return problem.kinematics().even && problem.outline.masses.size() == 1 &&
         propagator.size() == 1 && propagator[0].mass == 1.0;
}

// Straight from one intruding branch point of the propagators to the next, and then level.
// Above the inelastic threshold the kernel between two such points is singular itself.
std::optional<Route> through_branch_points(const Problem& problem, const std::vector<Cut>& cuts) {
  const Kinematics& kinematics = problem.kinematics();
  Route route{};
  double ceiling = 0.5 * problem.outline.lightest();
  for (int particle = 0; particle < 2; ++particle) {
    for (const PropagatorPole& pole : problem.propagators()[particle]) {
      const Complex corner = branch_point(kinematics.share[particle], pole.mass);
      if (corner.imag() > 0) route.corners.push_back(corner);
      ceiling = std::min(ceiling, branch_point(kinematics.share[particle], -pole.mass).imag());
    }
  }
  std::sort(route.corners.begin(), route.corners.end(),
            [](Complex a, Complex b) { return a.imag() < b.imag(); });
  for (const Complex corner : route.corners) route.path.extend(corner);
  const Complex top = route.path.end();
  if (route.corners.empty() || top.real() > axial_slope * top.imag() || top.imag() >= ceiling) {
    return std::nullopt;
  }
  std::vector<Cut> others;
  for (const Cut& cut : cuts) {
    const Complex end = branch_point(cut.centre, cut.mass);
    if (std::count(route.corners.begin(), route.corners.end(), end) == 0) others.push_back(cut);
  }
  if (!validate(route.path, others).ok) return std::nullopt;
  return route;
}

Route choose(const Problem& problem, const std::vector<Cut>& cuts) {
  const Kinematics& kinematics = problem.kinematics();
  const Request& request = problem.request;
  Route route{};
  if (request.contour) {
    const Verdict verdict = validate(*request.contour, cuts);
    if (!verdict.ok) {
      throw std::invalid_argument("contour is not admissible: " + verdict.message +
                                  "; mend it, or leave it out");
    }
    route.path = *request.contour;
    return route;
  }
  if (const auto axial = through_branch_points(problem, cuts)) return *axial;
  if (is_papers_model(problem)) {
    if (kinematics.on_shell) {
      route.path = paper_path(kinematics.sqrt_t, problem.outline.lightest());
    } else if (kinematics.sqrt_t.imag() > 1) {
      route.path = one_cut_path(kinematics.sqrt_t);
    }
    // At the edge of its region the paper's path grazes the end of a cut, and needs a vast grid.
    const Verdict verdict = validate(route.path, cuts);
    if (verdict.ok && verdict.clearance >= grazing * modulus(verdict.where)) return route;
    const Path found = find_path(cuts);
    if (!verdict.ok || validate(found, cuts).clearance > 2 * verdict.clearance) route.path = found;
    return route;
  }
  route.path = find_path(cuts);
  return route;
}

// Where a pole of one propagator meets one of the other, as at the on-shell point r = p.
std::vector<Complex> meeting_points(const Problem& problem) {
  const auto [first, second] = problem.kinematics().share;
  std::vector<Complex> points;
  for (const PropagatorPole& one : problem.propagators()[0]) {
    for (const PropagatorPole& other : problem.propagators()[1]) {
      points.push_back(meeting_point({{}, first, one.mass}, {{}, second, other.mass}));
    }
  }
  return points;
}

}  // namespace

Route route_for(const Problem& problem) {
  const Outline& outline = problem.outline;
  const Kinematics& kinematics = problem.kinematics();
  const std::vector<Cut> cuts = problem.equation.cuts(0, outline, std::nullopt);
  std::optional<Complex> radius = off_shell_radius(problem.request, problem.point);
  require_accessible(
      problem.equation.cuts(0, outline, outline.lightest() > 0 ? radius : std::nullopt));
  if (radius == 0.0) radius.reset();
  Route route = choose(problem, problem.equation.cuts(0, outline, radius));

  std::vector<Complex> points = meeting_points(problem);
  route.scale = 0;
  for (const Cut& cut : cuts) {
    for (const Complex mass : {cut.mass, -cut.mass}) {
      const Complex end = branch_point(cut.centre, mass);
      if (std::count(route.corners.begin(), route.corners.end(), end) == 0) points.push_back(end);
    }
    // The amplitude has the cut again, with the mass of one more exchange.
    for (const Complex mass : outline.masses) {
      if (mass == 0.0) continue;
      points.push_back(branch_point(cut.centre, cut.mass + mass));
      points.push_back(branch_point(cut.centre, -cut.mass - mass));
    }
    route.scale = std::max(route.scale, modulus(cut.centre) + modulus(cut.mass));
  }
  for (const Complex mass : outline.masses) {
    route.scale = std::max(route.scale, modulus(mass));
    if (!kinematics.on_shell) continue;
    // The poles of the two on-shell legs in the box diagram meet at z = ±1.
    const Complex momentum = kinematics.on_shell->momentum;
    points.push_back(std::sqrt(-momentum * momentum - mass * mass));
  }
  if (outline.width < infinity) {
    // An amplitude that falls as a Gaussian is as hard to follow as one with these singularities.
    const Complex end = route.path.end();
    const double beyond = std::max(end.real(), route.scale);
    route.scale += outline.width;
    const double spacing = std::max(outline.width, 0.1 * beyond);
    for (int k = 0; k * spacing < beyond + 4 * outline.width; ++k) {
      points.emplace_back(k * spacing, -1.5 * outline.width - std::max(0.0, -end.imag()));
    }
  }
  for (const Complex singularity : points) {
    route.singularities.insert(route.singularities.end(), {singularity, -singularity});
  }
  return route;
}

}  // namespace secondsheet::direct
