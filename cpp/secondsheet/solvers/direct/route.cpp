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

bool is_papers_model(const Model& model, const Kinematics& kinematics) {
  return kinematics.even && model.exchanges.size() == 1 && model.propagators[0].size() == 1 &&
         model.propagators[0][0].mass == 1.0;
}

// Straight from one intruding branch point of the propagators to the next, and then level.
// Above the inelastic threshold the kernel between two such points is singular itself.
std::optional<Route> through_branch_points(const Model& model, const Kinematics& kinematics,
                                           const std::vector<Cut>& cuts) {
  Route route{};
  double ceiling = 0.5 * lightest_exchange(model);
  for (int particle = 0; particle < 2; ++particle) {
    for (const PropagatorPole& pole : model.propagators[particle]) {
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

Route choose(const Model& model, const Kinematics& kinematics, const Request& request,
             const std::vector<Cut>& cuts) {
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
  if (const auto axial = through_branch_points(model, kinematics, cuts)) return *axial;
  if (is_papers_model(model, kinematics)) {
    if (kinematics.on_shell) {
      route.path = paper_path(kinematics.sqrt_t, lightest_exchange(model));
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
std::vector<Complex> meeting_points(const Model& model, const Kinematics& kinematics) {
  const auto [first, second] = kinematics.share;
  std::vector<Complex> points;
  for (const PropagatorPole& one : model.propagators[0]) {
    for (const PropagatorPole& other : model.propagators[1]) {
      points.push_back(meeting_point({{}, first, one.mass}, {{}, second, other.mass}));
    }
  }
  return points;
}

}  // namespace

Route route_for(const Model& model, const Kinematics& kinematics, const Request& request,
                const Point& point) {
  const std::vector<Cut> cuts = cuts_of(model, kinematics);
  std::vector<Cut> avoided = cuts;
  if (is_off_shell(request.observable) && point.radius != 0.0) {
    const std::vector<Cut> more = off_shell_cuts(model, point.radius);
    avoided.insert(avoided.end(), more.begin(), more.end());
  }
  Route route = choose(model, kinematics, request, avoided);

  std::vector<Complex> points = meeting_points(model, kinematics);
  route.scale = 0;
  for (const Cut& cut : cuts) {
    for (const Complex mass : {cut.mass, -cut.mass}) {
      const Complex end = branch_point(cut.centre, mass);
      if (std::count(route.corners.begin(), route.corners.end(), end) == 0) points.push_back(end);
    }
    // The amplitude has the cut again, with the mass of one more exchange.
    for (const Exchange& exchange : model.exchanges) {
      if (exchange.beta == 0) continue;
      points.push_back(branch_point(cut.centre, cut.mass + exchange.beta));
      points.push_back(branch_point(cut.centre, -cut.mass - exchange.beta));
    }
    route.scale = std::max(route.scale, modulus(cut.centre) + modulus(cut.mass));
  }
  for (const Exchange& exchange : model.exchanges) {
    route.scale = std::max(route.scale, exchange.beta);
    if (!kinematics.on_shell) continue;
    // The poles of the two on-shell legs in the box diagram meet at z = ±1.
    const Complex momentum = kinematics.on_shell->momentum;
    points.push_back(std::sqrt(-momentum * momentum - exchange.beta * exchange.beta));
  }
  for (const Complex singularity : points) {
    route.singularities.insert(route.singularities.end(), {singularity, -singularity});
  }
  return route;
}

}  // namespace secondsheet::direct
