#include "secondsheet/geometry/validator.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "secondsheet/geometry/pinch.hpp"
#include "secondsheet/geometry/stretch.hpp"

namespace secondsheet {
namespace {

constexpr double rounding = 8 * epsilon;
constexpr double clearance_accuracy = 1e-3;
constexpr int deepest = 100;

double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }
double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

// Part of a segment, which stays within `width` of the chord from `start` to `end`.
struct Capsule {
  const Segment* segment;
  double from, to;
  Complex start, end;
  Complex start_tangent, end_tangent;

  explicit Capsule(const Segment& whole)
      : segment(&whole),
        from(0),
        to(1),
        start(whole.start),
        end(whole.end),
        start_tangent(whole.tangent(0)),
        end_tangent(whole.tangent(1)) {}

  // Twice the sagitta of a parabola with the steeper of the two tangents.
  [[nodiscard]] double width() const {
    if (segment->shape == Shape::line || start == end) return 0;
    const Complex chord = end - start;
    return 0.5 * (to - from) / modulus(chord) *
           std::max(std::abs(cross(chord, start_tangent)), std::abs(cross(chord, end_tangent)));
  }

  [[nodiscard]] std::array<Capsule, 2> halves() const {
    std::array<Capsule, 2> parts{*this, *this};
    const double middle = 0.5 * (from + to);
    parts[0].to = parts[1].from = middle;
    parts[0].end = parts[1].start = segment->point(middle);
    parts[0].end_tangent = parts[1].start_tangent = segment->tangent(middle);
    return parts;
  }

  [[nodiscard]] Complex nearest(Complex point) const {
    const Complex chord = end - start;
    const double along = dot(point - start, chord);
    if (along <= 0) return start;
    return along >= std::norm(chord) ? end : start + along / std::norm(chord) * chord;
  }
};

struct Approach {
  double distance = infinity;
  Complex where;  // on the path

  [[nodiscard]] bool touches() const { return distance <= rounding * modulus(where); }
};

Approach chord_approach(const Capsule& path, const Capsule& cut) {
  const double before = cross(cut.end - cut.start, path.start - cut.start);
  const double after = cross(cut.end - cut.start, path.end - cut.start);
  const double left = cross(path.end - path.start, cut.start - path.start);
  const double right = cross(path.end - path.start, cut.end - path.start);
  if ((before < 0) != (after < 0) && (left < 0) != (right < 0)) {
    const Complex where = path.start + before / (before - after) * (path.end - path.start);
    // Rounding alone makes collinear chords seem to cross.
    if (modulus(cut.nearest(where) - where) <= modulus(cut.end - cut.start)) return {0, where};
  }
  Approach best;
  const auto consider = [&best](Complex on_path, Complex on_cut) {
    if (std::norm(on_path - on_cut) < best.distance) best = {std::norm(on_path - on_cut), on_path};
  };
  consider(path.start, cut.nearest(path.start));
  consider(path.end, cut.nearest(path.end));
  consider(path.nearest(cut.start), cut.start);
  consider(path.nearest(cut.end), cut.end);
  return {std::sqrt(best.distance), best.where};
}

// Where a path may touch the cut.
bool is_limit_point(const Cut& cut, Complex point) {
  const double reach = 1e-6 * (modulus(cut.centre) + modulus(cut.mass));
  return (is_axial(cut) && std::abs(point.real()) <= reach) ||
         (is_massless(cut) && modulus(point - right_centre(cut)) <= reach);
}

// Branch and bound. With `spared`, the limit points of that cut do not count.
void close_in(const Capsule& path, const Capsule& cut, const Approach& chords, const Cut* spared,
              int depth, Approach& best) {
  const double path_width = path.width();
  const double cut_width = cut.width();
  const double slack = path_width + cut_width;
  if (best.distance == 0 || chords.distance - slack >= (1 - clearance_accuracy) * best.distance) {
    return;
  }
  const int ends_spared =
      spared == nullptr ? 0 : is_limit_point(*spared, cut.start) + is_limit_point(*spared, cut.end);
  if (ends_spared == 2 || (spared != nullptr && chords.distance > slack + rounding)) return;
  const bool resolved = slack <= rounding * modulus(chords.where) || depth == deepest;
  if (resolved || slack <= 0.25 * clearance_accuracy * chords.distance) {
    if (chords.distance < best.distance && !(spared && is_limit_point(*spared, chords.where))) {
      best = {chords.touches() ? 0 : chords.distance, chords.where};
    }
    return;
  }
  const bool split_path = path_width > cut_width;
  const std::array<Capsule, 2> halves = (split_path ? path : cut).halves();
  std::array<Approach, 2> approaches;
  for (int i = 0; i < 2; ++i) {
    approaches[i] = split_path ? chord_approach(halves[i], cut) : chord_approach(path, halves[i]);
  }
  const int nearer = approaches[1].distance < approaches[0].distance ? 1 : 0;
  for (const int i : {nearer, 1 - nearer}) {
    close_in(split_path ? halves[i] : path, split_path ? cut : halves[i], approaches[i], spared,
             depth + 1, best);
  }
}

// The closest approach, if it is closer than `bound`.
Approach approach(const std::vector<Capsule>& path, const std::vector<Segment>& cut,
                  const Cut* spared, double bound) {
  Approach best{bound, 0};
  for (const Segment& segment : cut) {
    const Capsule piece(segment);
    for (const Capsule& leg : path)
      close_in(leg, piece, chord_approach(leg, piece), spared, 0, best);
  }
  return best;
}

double swept_angle(const Capsule& leg, Complex pivot, int depth = 0) {
  if (depth == deepest / 2 || modulus(leg.nearest(pivot) - pivot) >= leg.width()) {
    return std::arg((leg.end - pivot) * std::conj(leg.start - pivot));
  }
  const std::array<Capsule, 2> halves = leg.halves();
  return swept_angle(halves[0], pivot, depth + 1) + swept_angle(halves[1], pivot, depth + 1);
}

// The path and its mirror image run from -∞ to ∞, and turn by -π about a point below them.
bool passes_above(const std::vector<Capsule>& path, Complex point) {
  double angle = std::arg(path.back().end + point) - std::arg(path.back().end - point);
  for (const Capsule& leg : path) angle += swept_angle(leg, point) - swept_angle(leg, -point);
  return std::abs(angle + pi) < 1;
}

Verdict fault(const std::string& what, Complex where, int cut = -1, double clearance = 0) {
  return {false, clearance, what + " at r = " + to_text(where), cut, where};
}

std::optional<Verdict> find_break(const Path& path) {
  Complex previous = 0;
  for (const Segment& segment : path.segments) {
    if (!is_finite(segment.end) || !is_finite(segment.tangent(0)) ||
        !is_finite(segment.tangent(1)) ||
        !(modulus(segment.start - previous) <= rounding * modulus(previous))) {
      return fault("the path is broken", previous);
    }
    previous = segment.end;
  }
  return std::nullopt;
}

std::optional<Verdict> find_retreat(const Path& path, double clearance) {
  constexpr double tolerance = 1e-9;
  for (const Segment& segment : path.segments) {
    const int steps = segment.shape == Shape::line ? 1 : 16;
    // The direction of a very short segment is mostly rounding.
    const double noise = 8 * rounding * modulus(segment.end);
    for (int i = 0; i <= steps; ++i) {
      const Complex point = segment.point(static_cast<double>(i) / steps);
      const Complex tangent = segment.tangent(static_cast<double>(i) / steps);
      const double allowed = -tolerance * modulus(tangent) - noise;
      if (tangent.real() < allowed) return fault("Re r decreases", point, -1, clearance);
      if (dot(tangent, point) < allowed * modulus(point)) {
        return fault("|r| decreases", point, -1, clearance);
      }
    }
  }
  return std::nullopt;
}

// Each cut as segments: its lower branch, and the mirror image of that.
std::vector<std::vector<Segment>> outlines_of(const std::vector<Stretch>& stretches,
                                              std::size_t cuts) {
  std::vector<std::vector<Segment>> outlines(cuts);
  for (const Stretch& stretch : stretches) {
    for (const Segment& piece : trace(stretch.first, stretch.last)) {
      outlines[stretch.cut].push_back(piece);
      outlines[stretch.cut].push_back({-piece.start, -piece.end, piece.shape, piece.weight});
    }
  }
  return outlines;
}

}  // namespace

Verdict validate(const Path& path, const std::vector<Cut>& cuts, bool monotonic) {
  if (const auto broken = find_break(path)) return *broken;
  double extent = modulus(path.end());
  for (const Cut& cut : cuts) extent = std::max(extent, modulus(cut.centre) + modulus(cut.mass));
  const Segment ray{path.end(), {2 * extent, path.end().imag()}};
  std::vector<Capsule> legs(path.segments.begin(), path.segments.end());
  legs.emplace_back(ray);

  const std::vector<Stretch> stretches = stretches_of(cuts);
  const auto outlines = outlines_of(stretches, cuts.size());
  Verdict verdict{true, infinity, "there is no cut to avoid", -1, 0};
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const Approach nearest = approach(legs, outlines[i], nullptr, verdict.clearance);
    if (nearest.distance < verdict.clearance) {
      verdict = {true, nearest.distance, "", static_cast<int>(i), nearest.where};
    }
    if (verdict.clearance > 0) continue;
    const Approach hit = approach(legs, outlines[i], &cuts[i], infinity);
    if (hit.distance == 0) return fault("the path hits " + cuts[i].name, hit.where, i);
  }
  for (const Stretch& stretch : stretches) {
    for (const Complex point : {stretch.first.position(), stretch.last.position()}) {
      const Cut& cut = cuts[stretch.cut];
      if (is_limit_point(cut, point) || passes_above(legs, double(stretch.side) * point)) continue;
      return fault(
          std::string("the path must pass ") + (stretch.side > 0 ? "above " : "below ") + cut.name,
          point, stretch.cut, verdict.clearance);
    }
  }
  if (monotonic) {
    if (const auto retreat = find_retreat(path, verdict.clearance)) return *retreat;
  }
  if (verdict.cut < 0) return verdict;
  if (is_axial(cuts[verdict.cut]) && is_limit_point(cuts[verdict.cut], verdict.where) &&
      is_limit_point(cuts[verdict.cut], verdict.where + verdict.clearance)) {
    // Along the axis it is the order of infinitesimals that decides.
    if (const auto pinch = find_pinch(cuts)) return {false, 0, *pinch, verdict.cut, verdict.where};
  }
  verdict.message = std::string("the path ") +
                    (verdict.clearance > 0 ? "is nearest to " : "touches, as a limit, ") +
                    cuts[verdict.cut].name + " at r = " + to_text(verdict.where);
  return verdict;
}

}  // namespace secondsheet
