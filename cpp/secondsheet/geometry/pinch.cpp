// A path meets each circle once, and its Re r grows with |r|. Only a stretch that intrudes into the
// wrong half plane forces it off the real axis, to a smaller Re r than the stretch has at that |r|.
// Another stretch can forbid that in two ways, and no three bar the way unless two of them do.
#include "secondsheet/geometry/pinch.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/geometry/stretch.hpp"

namespace secondsheet {
namespace {

using Clash = std::optional<std::pair<Complex, Complex>>;

// In the same half plane, the path stays to the right of `roof` and cannot turn back to the left.
Clash clash_under(const Stretch& intruder, const Stretch& roof, bool rising_real) {
  if (roof.first.norm > intruder.last.norm) return std::nullopt;
  const double low = std::max(intruder.first.norm, roof.first.norm);
  const double high = std::min(intruder.last.norm, roof.last.norm);
  if (low <= high) {
    Stretch inner = intruder;
    Stretch outer = roof;
    inner.first = intruder.at_norm(low, 0);
    inner.last = intruder.at_norm(high, 1);
    outer.first = roof.at_norm(low, 0);
    outer.last = roof.at_norm(high, 1);
    // The opening between the two at equal |r| has the sign of a quadratic in the share.
    const auto opening = [&](const CutPoint& below, const CutPoint& above) {
      return intruder.half * (std::conj(below.chord) * above.chord).imag();
    };
    const double before = opening(inner.first, outer.first);
    const double after = opening(inner.last, outer.last);
    const double mixed =
        0.5 * (opening(inner.first, outer.last) + opening(inner.last, outer.first));
    if (before <= 0) return {{inner.first.position(), outer.first.position()}};
    if (after <= 0) return {{inner.last.position(), outer.last.position()}};
    if (mixed <= -std::sqrt(before) * std::sqrt(after)) {
      const double share = (before - mixed) / (before + after - 2 * mixed);
      return {{inner.at(share).position(), outer.at(share).position()}};
    }
  }
  if (!rising_real) return std::nullopt;
  const std::vector<CutPoint> inner_points = intruder.extremes();
  for (const CutPoint& outer : roof.extremes()) {
    for (const CutPoint& inner : inner_points) {
      if (outer.norm <= inner.norm && outer.position().real() >= inner.position().real()) {
        return {{inner.position(), outer.position()}};
      }
    }
  }
  return std::nullopt;
}

// Between intruders of opposite half planes the path crosses the real axis, where Re r = |r|.
Clash clash_across(const Stretch& one, const Stretch& other) {
  const Complex here = one.leftmost().position();
  const Complex there = other.leftmost().position();
  if (here.real() > std::sqrt(other.last.norm) || there.real() > std::sqrt(one.last.norm)) {
    return std::nullopt;
  }
  return {{here, there}};
}

bool is_same_circle(const Cut& one, const Cut& other) {
  return is_massless(one) && is_massless(other) && right_centre(one) == right_centre(other);
}

}  // namespace

std::string describe_pinch(const Cut& one, Complex here, const Cut& other, Complex there) {
  return (&one == &other ? "the two branches of " + one.name : one.name + " and " + other.name) +
         " pinch the contour, between r = " + to_text(here) + " and " + to_text(there);
}

std::optional<std::string> find_pinch(const std::vector<Cut>& cuts, bool rising_real) {
  const std::vector<Stretch> stretches = stretches_of(cuts);
  for (const Stretch& intruder : stretches) {
    const Cut& cut = cuts[intruder.cut];
    if (intruder.first.chord == 0.0) return describe_pinch(cut, 0, cut, 0);
    if (!intruder.intrudes()) continue;
    for (const Stretch& other : stretches) {
      if (other.side == intruder.side || is_same_circle(cut, cuts[other.cut])) continue;
      const Clash clash = other.intrudes() ? clash_across(intruder, other)
                                           : clash_under(intruder, other, rising_real);
      if (clash) return describe_pinch(cut, clash->first, cuts[other.cut], clash->second);
    }
  }
  return std::nullopt;
}

void require_accessible(const std::vector<Cut>& cuts) {
  if (const auto pinch = find_pinch(cuts)) throw Inaccessible(*pinch);
}

}  // namespace secondsheet
