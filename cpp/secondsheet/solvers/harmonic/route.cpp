#include "secondsheet/solvers/harmonic/route.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/harmonic/winding.hpp"

namespace secondsheet::harmonic {
namespace {

using Kind = Singularity::Kind;
using Corners = std::vector<Corner>;

constexpr const char* no_room = "the singularities leave no room for a contour";
constexpr std::size_t max_lifts = 14;
// On the rate of a route that a kernel from quadrature cannot follow, so that any other is better.
constexpr double crossing_penalty = 1e3;
// In lightest exchanged masses: how far a low route goes round a point, and trails its leader.
constexpr double low_clearance = 0.3;
constexpr double low_lag = 0.5;

bool is_gate(const Singularity& point, double depth) {
  return point.kind != Kind::induced && point.kind != Kind::hidden && point.at.real() >= 0 &&
         point.depth > -depth;
}

using Gates = std::vector<const Singularity*>;

Gates gates_of(const Singularities& singularities, double depth) {
  Gates gates;
  for (const Singularity& point : singularities.points) {
    if (is_gate(point, depth)) gates.push_back(&point);
  }
  // A branch point too near the origin to matter still has a cut, which a route would cross if it
  // set out towards that side.
  const Gates plain = gates;
  for (const Singularity& point : singularities.points) {
    const auto leads_across = [&point](const Singularity* other) {
      return other->side != point.side && other->side * other->at.imag() > 0;
    };
    if (point.kind == Kind::branch && is_gate(point, infinity) && !is_gate(point, depth) &&
        std::any_of(plain.begin(), plain.end(), leads_across)) {
      gates.push_back(&point);
    }
  }
  return gates;
}

// The index of the last corner that is not to the right of x.
std::size_t corner_before(const Corners& corners, double x) {
  std::size_t index = 0;
  while (index + 1 < corners.size() && corners[index + 1].at.real() <= x) ++index;
  return index;
}

double height_at(const Corners& corners, double x) {
  const std::size_t index = corner_before(corners, x);
  const Complex from = corners[index].at;
  if (index + 1 == corners.size()) return from.imag();
  const Complex step = corners[index + 1].at - from;
  return from.imag() + (x - from.real()) / step.real() * step.imag();
}

bool on_wrong_side(const Corners& corners, const Singularity& point) {
  return point.side * (height_at(corners, point.at.real()) - point.at.imag()) <
         -1e-14 * modulus(point.at);
}

bool passes_gates(const Corners& corners, const Singularities& singularities, double depth) {
  for (std::size_t i = 1; i < corners.size(); ++i) {
    if (!(corners[i].at.real() > corners[i - 1].at.real())) return false;
  }
  return std::none_of(singularities.points.begin(), singularities.points.end(),
                      [&](const Singularity& point) {
                        return is_gate(point, depth) && on_wrong_side(corners, point);
                      });
}

double distance_to(const Corners& corners, Complex point) {
  const Complex past = point - corners.back().at;
  double nearest = past.real() > 0 ? std::abs(past.imag()) : modulus(past);
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Complex step = corners[i].at - corners[i - 1].at;
    const Complex offset = point - corners[i - 1].at;
    const double along = (offset * std::conj(step)).real() / std::norm(step);
    nearest = std::min(nearest, modulus(offset - std::clamp(along, 0.0, 1.0) * step));
  }
  return nearest;
}

// Adds a corner, unless one already stands at its real part.
bool insert(Corners& corners, Corner corner) {
  const std::size_t index = corner_before(corners, corner.at.real());
  if (corners[index].at.real() == corner.at.real()) return false;
  corners.insert(corners.begin() + static_cast<std::ptrdiff_t>(index) + 1, corner);
  return true;
}

// Moves a point vertically by at most `range`, as long as the solution's harmonics fall faster
// there but not faster than `enough`.
Complex descend(Complex point, double range, double enough, const Singularities& singularities) {
  const double start = point.imag();
  double ratio = singularities.ratios(point).solution;
  for (double stride = 0.25 * range; std::abs(stride) > 2e-3 * std::abs(range);) {
    const Complex next = point + Complex(0, stride);
    const double there = singularities.ratios(next).solution;
    if (there < ratio && there > enough && (next.imag() - start) / range < 1.01) {
      point = next;
      ratio = there;
      if ((point.imag() - start) / range > 0.99) break;
    } else {
      stride *= 0.5;
    }
  }
  return point;
}

// The corner that takes the route through a branch point, or round the point at `furthest`.
Corner corner_for(const Singularity& point, const Singularities& singularities, double furthest) {
  // Near the imaginary axis there is no room to go round.
  const bool hugged =
      point.kind == Kind::exchange && point.side * point.at.imag() > 4 * point.at.real();
  if (point.kind == Kind::branch || hugged) return {point.at, true};
  double clearance = std::min(0.6 * modulus(point.at), furthest);
  for (const Singularity& other : singularities.points) {
    const double gap = point.side * (other.at.imag() - point.at.imag());
    if (is_gate(other, infinity) && other.side != point.side &&
        other.at.real() == point.at.real() && gap >= 0) {
      clearance = std::min(clearance, 0.5 * gap);
    }
  }
  if (point.kind == Kind::pole) return {point.at + Complex(0, point.side * clearance)};
  return {descend(point.at, point.side * clearance, 0, singularities)};
}

// Whether going through a point that is merely close would make a steep step, across which the
// kernel's own branch points come close instead.
bool makes_steep_step(const Corners& corners, Complex at, double beta) {
  const std::size_t index = corner_before(corners, at.real());
  const auto steep = [beta](Complex step) {
    return std::abs(step.imag()) > std::max(2 * step.real(), 0.4 * beta);
  };
  if (index + 1 == corners.size()) return steep(at - corners[index].at);
  return !steep(corners[index + 1].at - corners[index].at) &&
         (steep(at - corners[index].at) || steep(corners[index + 1].at - at));
}

// The end of the segment on which a point lies, as two branch points do on the imaginary axis; or
// 0.
std::size_t segment_through(const Corners& corners, Complex point) {
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Complex step = corners[i].at - corners[i - 1].at;
    const Complex share = (point - corners[i - 1].at) / step;
    if (std::abs(share.imag()) < touching && share.real() > touching && share.real() < 1 - touching)
      return i;
  }
  return 0;
}

// The corner stays on the segment, and so on its side of the point's cut.
Route with_corners_on_branch_points(Route route, const Gates& gates) {
  for (const Singularity* point : gates) {
    const std::size_t end = segment_through(route.corners, point->at);
    if (point->kind != Kind::branch || end == 0 || route.winds) continue;
    const Complex from = route.corners[end - 1].at;
    const Complex step = route.corners[end].at - from;
    route.corners.insert(route.corners.begin() + static_cast<std::ptrdiff_t>(end),
                         {from + step * ((point->at - from) / step).real(), true});
  }
  return route;
}

// Bends the route at the leftmost point on the wrong side, else at one that is close, and so on.
void thread_gates(Corners& corners, const Singularities& singularities, Gates open,
                  double clearance = infinity) {
  std::stable_sort(open.begin(), open.end(), [](const Singularity* a, const Singularity* b) {
    return a->at.real() < b->at.real();
  });
  const auto wrong = [&](const Singularity* point) { return on_wrong_side(corners, *point); };
  const auto close = [&](const Singularity* point) {
    const double margin = point->kind == Kind::pole ? 0.3 : 0.2;
    const double distance = distance_to(corners, point->at) / modulus(point->at);
    // No step is as bad as a pole that lies on the route.
    if (point->kind == Kind::pole && distance < 1e-6 && point->at.real() > 1e-6) return true;
    // It would have to turn back for a point that it has passed on its way up.
    const std::size_t end = segment_through(corners, point->at);
    if (point->kind == Kind::branch && end > 0 && corners[end].at.real() < point->at.real())
      return false;
    return point->kind != Kind::external && distance < margin &&
           !makes_steep_step(corners, corner_for(*point, singularities, clearance).at,
                             singularities.beta);
  };
  for (;;) {
    auto next = std::find_if(open.begin(), open.end(), wrong);
    if (next == open.end()) next = std::find_if(open.begin(), open.end(), close);
    if (next == open.end()) return;
    insert(corners, corner_for(**next, singularities, clearance));
    open.erase(next);
  }
}

struct Survey {
  double rate = 0;
  Complex worst;  // where, between corners, the route is deepest inside a cut
  double worst_rate = 0;
  bool crosses = false;  // whether the angular integral has passed a singularity of the kernel
};

// Degree n of the double integral goes as (u(R) h(R, r) u(r))^n, with u the ratio of G₀Ψ.
Survey survey(const Corners& corners, const Singularities& singularities, bool thorough,
              bool low = false) {
  const bool continued = singularities.outline.continued;
  thorough = thorough || (!continued && corners.size() > 1);
  const int per_segment = thorough ? 6 : 3;
  std::vector<Complex> samples;
  samples.reserve(per_segment * (corners.size() + 2));
  for (std::size_t i = 1; i < corners.size(); ++i) {
    for (int k = 1; k <= per_segment; ++k) {
      samples.push_back(corners[i].at -
                        (corners[i].at - corners[i - 1].at) * (1 - double(k) / per_segment));
    }
  }
  const std::size_t on_segments = samples.size();
  // Next to a branch point the rate changes as a root, and peaks early if the route stays low.
  for (std::size_t i = 1; low && i < corners.size(); ++i) {
    const Complex step = i + 1 < corners.size() ? corners[i + 1].at - corners[i].at : 0.3;
    if (!corners[i].on_branch_point || (i + 1 < corners.size() && corners[i + 1].flips != 0))
      continue;
    for (const double share : {0.005, 0.02, 0.06}) samples.push_back(corners[i].at + share * step);
  }
  double stride = 1.5 * singularities.outer_scale;
  // A heavy mass puts the outer scale far beyond the last corner, where the rate may peak.
  const double last = corners.size() > 1 ? modulus(corners.back().at) : infinity;
  const double shortest = 0.1 * std::max(last, singularities.inner_scale);
  for (int k = 0; k < 2 * per_segment || (k < 40 && stride > shortest); ++k) {
    samples.push_back(corners.back().at + stride);
    stride *= thorough ? 0.7 : 0.5;
  }
  Survey result;
  std::vector<double> ratio(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::uint64_t flips = i < on_segments ? corners[1 + i / per_segment].flips : 0;
    const Singularities::Ratios there = singularities.ratios(samples[i], flips);
    result.crosses = result.crosses || (!continued && there.external > 1);
    ratio[i] = there.solution;
    const double rate = singularities.rate(samples[i], there);
    result.rate = std::max(result.rate, rate);
    const bool is_corner = i < on_segments && (i + 1) % per_segment == 0;
    if (!is_corner && ratio[i] > 1 && rate > result.worst_rate) {
      result.worst_rate = rate;
      result.worst = samples[i];
    }
    // On the real axis the kernel is positive definite, so no pair exceeds the diagonal.
    for (std::size_t j = 0; thorough && corners.size() > 1 && j < i; ++j) {
      const double kernel = singularities.kernel_ratio(samples[i], samples[j]);
      result.rate = std::max(result.rate, ratio[i] * kernel * ratio[j]);
      result.crosses = result.crosses || (!continued && kernel > 1);
    }
  }
  if (result.crosses) result.rate = std::max(result.rate, 1.0) * crossing_penalty;
  return result;
}

// Moves a point out of the cut that it has crossed. Away from the real axis it goes no further than
// it must, or |r| would fall again later and the kernel's harmonics would grow.
Complex lift(Complex point, const Singularities& singularities) {
  const Cut& crossed = *std::max_element(
      singularities.cuts.begin(), singularities.cuts.end(), [&](const Cut& a, const Cut& b) {
        return std::norm(ratio_at(a, point)) < std::norm(ratio_at(b, point));
      });
  const int side = side_of_crossed(crossed, point);
  const double range = side * std::min(modulus(crossed.centre), 8 * modulus(point));
  return descend(point, range, side * point.imag() > 0 ? 0.98 : 0.0, singularities);
}

Corners inscribe(const Path& path, int per_curve) {
  Corners corners{{0.0}};
  for (const Segment& segment : path.segments) {
    const Complex chord = segment.end - segment.start;
    const Complex bulge = (segment.point(0.5) - segment.start) * std::conj(chord);
    const int pieces = std::abs(bulge.imag()) > 1e-9 * std::norm(chord) ? per_curve : 1;
    for (int k = 1; k <= pieces; ++k) {
      Complex at = k == pieces ? segment.end : segment.point(double(k) / pieces);
      const Complex last = corners.back().at;
      if (at == last) continue;
      // A vertical step is the limit of ones that lean to the right.
      const double lean = 1e-9 * last.real() + 1e-10 * infinitesimal;
      if (std::abs(at.real() - last.real()) < 100 * lean) at.real(last.real() + lean);
      corners.push_back({at});
    }
  }
  return corners;
}

// The route through the bends, and otherwise as for rising Re r.
Route winding_route(const Singularities& singularities, const Gates& gates,
                    const std::vector<Bend>& bends) {
  Corners corners{{0.0}};
  Gates open = gates;
  for (const Bend& bend : bends) {
    corners.insert(corners.end(), {{bend.corners.front()}, {bend.corners.back()}});
    const auto is_own = [&](const Singularity* point) {
      return std::find(bend.points.begin(), bend.points.end(), point) != bend.points.end();
    };
    open.erase(std::remove_if(open.begin(), open.end(), is_own), open.end());
  }
  thread_gates(corners, singularities, open);
  for (const Bend& bend : bends) {
    const auto at = [&](Complex point) {
      return std::find_if(corners.begin(), corners.end(),
                          [point](Corner corner) { return corner.at == point; });
    };
    const auto first = at(bend.corners.front());
    const auto last = at(bend.corners.back());
    if (first >= last || last == corners.end()) throw Inaccessible(no_room);
    Corners inner;
    for (std::size_t k = 1; k + 1 < bend.corners.size(); ++k) inner.push_back({bend.corners[k]});
    corners.insert(corners.erase(first + 1, last), inner.begin(), inner.end());
  }
  const std::optional<Corners> wound = wind(corners, gates);
  if (!wound) throw Inaccessible(no_room);
  return {*wound, survey(*wound, singularities, true).rate, true};
}

// Where the shares do not follow the masses, the pole and the other propagator's branch point can
// lie on the imaginary axis, short of the branch point that the route climbs to. They belong on its
// left, so it bulges to the right, which takes it through the vertical cut.
Route with_bulge(Route route, const Singularities& singularities, double depth) {
  constexpr double slim = 0.03;
  if (route.corners.size() < 2 || !route.corners[1].on_branch_point) return route;
  const Complex top = route.corners[1].at;
  const auto is_in_the_way = [&](const Singularity& point) {
    return (point.kind == Kind::branch || point.kind == Kind::pole) && point.depth > -depth &&
           point.at.real() < 0 && -point.at.real() < slim * top.imag() && point.at.imag() > 0 &&
           point.at.imag() < top.imag();
  };
  const std::vector<Singularity>& points = singularities.points;
  std::uint64_t flips = 0;  // Two propagators can have the same branch point.
  for (const Singularity& point : points) {
    if (point.kind == Kind::branch && point.at == top)
      flips |= std::uint64_t{1} << static_cast<unsigned>(point.cut);
  }
  if (flips == 0 || top.real() > slim * top.imag() ||
      std::none_of(points.begin(), points.end(), is_in_the_way)) {
    return route;
  }
  const double width = std::min(0.3 * top.imag(), 0.1 * singularities.beta);
  // Nothing else may lie in the bulge, nor have its vertical cut there.
  const auto is_swept = [&](const Singularity& point) {
    if (point.kind == Kind::induced || point.at == top || point.at.real() < 0 ||
        point.at.real() > top.real() + 1.5 * width) {
      return false;
    }
    const bool above = point.at.imag() > 0;
    const bool below = point.at.imag() < top.imag();
    return point.kind == Kind::hidden ? above && below : point.side > 0 ? above : below;
  };
  if (std::any_of(points.begin(), points.end(), is_swept)) return route;
  route.corners[1].flips = flips;
  route.corners.insert(route.corners.begin() + 1, {0.5 * top + width, false, flips});
  if (top.real() > 1e-12 * top.imag())
    route.corners.insert(route.corners.begin() + 1,
                         {route.corners[1].at * (top.real() / route.corners[1].at.real())});
  return {route.corners, survey(route.corners, singularities, true).rate, true};
}

Route finished(Route route, const Singularities& singularities, double depth) {
  return with_corners_on_branch_points(with_bulge(std::move(route), singularities, depth),
                                       gates_of(singularities, depth));
}

Route rising_route(const Singularities& singularities, const Gates& gates, int top_degree,
                   double depth) {
  const bool thorough = top_degree > max_quick_degree;
  const auto growth = [top_degree](double rate) { return top_degree * std::log(rate); };
  Corners corners{{0.0}};
  thread_gates(corners, singularities, gates);
  std::optional<Route> best;
  for (std::size_t lifts = 0; passes_gates(corners, singularities, depth); ++lifts) {
    check_interrupt();
    const Survey found = survey(corners, singularities, thorough);
    if (!best || growth(found.rate) < growth(best->rate) - 0.5) best = {corners, found.rate};
    if (growth(found.rate) < tolerated_growth) return {corners, found.rate};
    if (lifts == max_lifts || found.worst_rate <= 1 ||
        !insert(corners, {lift(found.worst, singularities)})) {
      break;
    }
    thread_gates(corners, singularities, gates);
  }
  // A path that crosses no cut has no growth at all, but it has more corners.
  try {
    const std::optional<Route> strict =
        route_along(singularities, find_path(singularities.cuts), depth);
    if (strict && (!best || growth(strict->rate) < growth(best->rate) - tolerated_growth))
      return *strict;
  } catch (const Inaccessible&) {
    if (!best) throw;
  }
  if (!best) throw Inaccessible(no_room);
  return *best;
}

}  // namespace

double Route::height() const {
  double height = 0;
  for (const Corner& corner : corners) height = std::max(height, std::abs(corner.at.imag()));
  return height;
}

double Route::distance_to(Complex point) const { return harmonic::distance_to(corners, point); }

Route plan_route(const Singularities& singularities, int top_degree, double depth) {
  const Gates gates = gates_of(singularities, depth);
  if (const std::vector<Bend> bends = find_bends(gates, singularities); !bends.empty()) {
    return winding_route(singularities, gates, bends);
  }
  return finished(rising_route(singularities, gates, top_degree, depth), singularities, depth);
}

std::optional<Route> low_route(const Singularities& singularities, const Route& leader,
                               double depth) {
  const double mass = singularities.outline.lightest();
  Corners corners{{0.0}};
  for (const Corner& corner : leader.corners) {
    const double lag = std::clamp(corner.at.imag(), -low_lag * mass, low_lag * mass);
    const Complex at = corner.at - Complex(0, lag);
    // It leaves the origin at a finite slope, unless the leader climbs higher there.
    if (at.imag() != 0 || corners.back().at.imag() != 0) insert(corners, {at});
  }
  const Gates gates = gates_of(singularities, depth);
  // Its own singularities decide at their real parts.
  const auto is_at_gate = [&gates](const Corner& corner) {
    return std::any_of(gates.begin(), gates.end(), [&corner](const Singularity* gate) {
      return gate->at.real() == corner.at.real() && gate->side * (corner.at - gate->at).imag() <= 0;
    });
  };
  corners.erase(std::remove_if(corners.begin() + 1, corners.end(), is_at_gate), corners.end());
  thread_gates(corners, singularities, gates, low_clearance * mass);
  if (!passes_gates(corners, singularities, depth)) return std::nullopt;
  Route route = finished({corners}, singularities, depth);
  route.rate = survey(route.corners, singularities, true, true).rate;
  return route;
}

std::optional<Route> route_along(const Singularities& singularities, const Path& path,
                                 double depth) {
  const Corners corners = inscribe(path, 8);
  if (!passes_gates(corners, singularities, depth)) return std::nullopt;
  return finished({corners, survey(corners, singularities, true).rate}, singularities, depth);
}

void require_clear_of_poles(const Singularities& singularities, const Route& route, double depth) {
  for (const Singularity& point : singularities.points) {
    // The grid is graded towards a corner on a branch point, so a pole may be as near as it likes.
    const auto is_merged = [&point](Corner corner) {
      return corner.on_branch_point && modulus(corner.at - point.at) < 1e-10 * modulus(point.at);
    };
    if (point.kind == Kind::pole && point.depth > -depth &&
        distance_to(route.corners, point.at) < 1e-12 * modulus(point.at) &&
        std::none_of(route.corners.begin(), route.corners.end(), is_merged)) {
      throw Inaccessible(
          "a pole of the two propagators lies on the contour, between their cuts; add 1e-10 to the "
          "real part of sqrt_t, or try another partition");
    }
  }
}

bool is_clear_of_kernel(const Singularities& singularities, const Route& route) {
  if (singularities.outline.masses.empty()) return true;
  double depth = route.height();
  for (const Complex leg : singularities.legs) depth = std::max(depth, std::abs(leg.imag()));
  return depth + route.height() < singularities.outline.lightest() && route.rate < 1;
}

// A path that crosses none of the paper's cuts makes the sum over n converge. The route need not be
// that path, so its Re r may fall. Where those cuts pinch, each harmonic still has only their end
// points, and the point is in reach if their sum converges along some route.
bool require_reach(const Singularities& singularities, double depth, double most) {
  std::optional<std::string> pinch;
  if (singularities.outline.lightest() == 0) {
    // A massless kernel's cut is a circle, which a path crosses at the off-shell momentum.
    const auto first = singularities.cuts.begin();
    pinch = find_pinch({first, first + static_cast<std::ptrdiff_t>(singularities.propagator_cuts)});
  } else {
    pinch = find_pinch(singularities.cuts, false);
  }
  if (!pinch) return false;
  const Outline& outline = singularities.outline;
  const auto is_near = [&](Complex leg) { return std::abs(leg.imag()) >= outline.lightest(); };
  const bool near = std::any_of(singularities.legs.begin(), singularities.legs.end(), is_near);
  // A route whose Re r rises passes between the kernel's branch points R ± iβ by itself.
  const auto converges = [&](const Route& route) {
    return (!near && is_clear_of_kernel(singularities, route)) ||
           (outline.continued && outline.lightest() > 0 && route.rate < most &&
            (!route.winds || route.height() < outline.lightest()));
  };
  try {
    if (converges(plan_route(singularities, 2 * max_quick_degree, depth))) return true;
    const std::optional<Route> low = low_route(singularities, {{{0.0}}}, depth);
    if (low && converges(*low)) return true;
  } catch (const Inaccessible&) {  // NOLINT(bugprone-empty-catch): the pinch says more.
  }
  throw Inaccessible(*pinch);
}

double rate_between(const Course& one, const Course& other) {
  const auto samples = [](const Course& course) {
    std::vector<std::pair<Complex, double>> found;
    const Corners& corners = course.route.corners;
    for (std::size_t i = 1; i <= corners.size(); ++i) {
      const Corner to = i < corners.size()
                            ? corners[i]
                            : Corner{corners.back().at + course.singularities.outer_scale};
      for (const double share : {0.1, 0.3, 0.6, 1.0}) {
        const Complex r = corners[i - 1].at + share * (to.at - corners[i - 1].at);
        found.emplace_back(r, course.singularities.ratios(r, to.flips).solution);
      }
    }
    return found;
  };
  double rate = 0;
  const auto theirs = samples(other);
  for (const auto& [first, own] : samples(one)) {
    // Each path must pass between the kernel's branch points that the other makes.
    if (!(std::abs(height_at(other.route.corners, first.real()) - first.imag()) <
          one.singularities.outline.lightest()))
      return infinity;
    for (const auto& [second, their] : theirs)
      rate = std::max(rate, own * their * one.singularities.kernel_ratio(first, second));
  }
  return rate;
}

Route follow_path(const Singularities& singularities, const Path& path) {
  for (int per_curve = 4; per_curve <= 64; per_curve *= 2) {
    const Corners corners = inscribe(path, per_curve);
    if (passes_gates(corners, singularities, 40)) {
      const double rate = survey(corners, singularities, true).rate;
      if (rate < 1.02 || per_curve == 64) return {corners, rate};
    }
  }
  if (const std::optional<Corners> wound = wind(inscribe(path, 16), gates_of(singularities, 40))) {
    Route route{*wound, survey(*wound, singularities, true).rate, true};
    if (is_clear_of_kernel(singularities, route)) return route;
  }
  throw std::invalid_argument(
      "contour must pass every singularity on its proper side, and have a rising real part unless "
      "the kernel has no singularity nearby; check it with geometry.validate, or leave it out");
}

}  // namespace secondsheet::harmonic
