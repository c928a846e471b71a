#include "secondsheet/solvers/harmonic/courses.hpp"

#include <algorithm>

#include "secondsheet/geometry/finder.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double max_rate = 1.001;        // of a sum over n that can still be faded out
constexpr double slow_rate = 0.9;         // from which lower routes are tried
constexpr double max_shared_rate = 1.05;  // the polygon cuts the corners of the path
constexpr double clear_gain = 0.95;

// The kernel between two paths surely has no cut while they are closer than its singularities.
bool are_close(const Course& one, const Course& other) {
  return one.route.height() + other.route.height() <
         std::max(one.singularities.outline.lightest(), infinitesimal);
}

// The factor between successive degrees, over all routes and all pairs of them; infinite if they do
// not go together.
double joint_rate(const std::vector<Course>& courses) {
  double rate = 0;
  for (auto one = courses.begin(); one != courses.end(); ++one) {
    rate = std::max(rate, one->route.rate);
    for (auto other = courses.begin(); other != one; ++other) {
      if (are_close(*one, *other)) continue;
      if (!one->singularities.outline.continued) return infinity;
      const double apart = std::max(rate_between(*one, *other), rate_between(*other, *one));
      const double alone = std::max(rate_between(*one, *one), rate_between(*other, *other));
      if (apart > max_rate * std::max(alone, 1.0)) return infinity;
      rate = std::max(rate, apart);
    }
  }
  return rate;
}

using Courses = std::vector<Course>;

// With the route that `plan` gives for the singularities of each; none if it fails for one.
template <class Plan>
std::optional<Courses> replanned(Courses courses, const Plan& plan) {
  for (Course& course : courses) {
    std::optional<Route> route = plan(course.singularities);
    if (!route) return std::nullopt;
    course.route = std::move(*route);
  }
  return courses;
}

const Course& highest(const Courses& courses) {
  return *std::max_element(courses.begin(), courses.end(), [](const Course& a, const Course& b) {
    return a.route.height() < b.route.height();
  });
}

// A route that is best on its own goes far round its pole and its cuts. These leave the real axis
// only as far as they must, or as far as keeps them within reach of the highest.
std::optional<Courses> lowered(const Courses& courses, double depth) {
  const auto near = [&](const Route& leader) {
    return replanned(courses, [&](const auto& own) { return low_route(own, leader, depth); });
  };
  std::optional<Courses> low = near({{{0.0}}});
  return low && joint_rate(*low) == infinity ? near(highest(*low).route) : low;
}

// One path that crosses no channel's cuts. Where an exchanged particle can be made, the harmonics
// grow on any other.
std::optional<Courses> shared(const Courses& courses, double depth) {
  std::vector<Cut> cuts = courses[0].singularities.cuts;
  for (auto course = courses.begin() + 1; course != courses.end(); ++course) {
    const std::vector<Cut>& own = course->singularities.cuts;
    cuts.insert(cuts.end(), own.begin(),
                own.begin() + static_cast<std::ptrdiff_t>(course->singularities.propagator_cuts));
  }
  try {
    const Path path = find_path(cuts);
    return replanned(courses, [&](const auto& own) { return route_along(own, path, depth); });
  } catch (const Inaccessible&) {
    return std::nullopt;
  }
}

// Gives false if no routes go together.
bool take_best_routes(Courses& courses, int top_degree, double depth) {
  const bool crowded = courses.size() > 1 && !are_close(highest(courses), highest(courses));
  const double rate = joint_rate(courses);
  if (!crowded && rate < slow_rate) return true;
  const auto take = [&courses](std::optional<Courses> other, double most) {
    if (!other || !(joint_rate(*other) < most)) return false;
    courses = std::move(*other);
    return true;
  };
  const bool pinched =
      std::any_of(courses.begin(), courses.end(), [](const Course& own) { return own.pinched; });
  // Between crowded routes the kernel is nearly singular, which no rate shows.
  double most = std::min(clear_gain * rate, pinched ? max_cancelling_rate : max_rate);
  if (crowded) most = std::max(most, max_rate);
  if (take(lowered(courses, depth), most)) return true;
  const bool grows = top_degree * std::log(rate) > tolerated_growth;
  if (crowded && (grows || top_degree > max_quick_degree) &&
      take(shared(courses, depth), std::max(rate, max_shared_rate))) {
    return true;
  }
  return rate < infinity;
}

// The harmonics of a state on shell grow if its relative energy is not 0. Between channels that are
// not closed by far, a small one does no harm.
void require_convergence(const Course& course, bool alone) {
  const Singularities& own = course.singularities;
  const double mass = own.outline.lightest();
  const bool deep = std::any_of(own.legs.begin(), own.legs.end(),
                                [mass](Complex leg) { return std::abs(leg.imag()) > mass; });
  const double harmless = alone || deep ? 0 : 0.5 * mass;
  if (course.route.rate > max_rate && own.relative_energy > harmless &&
      !own.outline.masses.empty()) {
    throw Inaccessible(
        alone ? "the crossed exchange is too nearly on shell for the sum over the harmonics n; use "
                "a heavier one, or masses that are more alike"
              : "the channels' masses are too unlike for the sum over the harmonics n, as their "
                "relative energies on shell differ by about the exchanged mass; ask for fewer "
                "channels at once, list the heavier particle first in every pair, or use a heavier "
                "exchange");
  }
}

}  // namespace

void plan_routes(std::vector<Course>& courses, const std::optional<Path>& contour, int top_degree,
                 double depth) {
  for (Course& course : courses) {
    course.route = contour ? follow_path(course.singularities, *contour)
                           : plan_route(course.singularities, top_degree, depth);
  }
  const bool together = contour || take_best_routes(courses, top_degree, depth);
  for (const Course& course : courses) {
    require_clear_of_poles(course.singularities, course.route, depth);
    require_convergence(course, courses.size() == 1);
  }
  if (!together) {
    throw Inaccessible(
        "the paths of two channels lie further apart than the lightest exchanged mass allows; move "
        "to a lower energy, or further from the axis");
  }
}

}  // namespace secondsheet::harmonic
