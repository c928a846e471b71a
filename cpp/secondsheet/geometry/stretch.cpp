#include "secondsheet/geometry/stretch.hpp"

#include <algorithm>
#include <array>

namespace secondsheet {
namespace {

// With both weights given, a point very near either end keeps its digits.
CutPoint blend(const CutPoint& one, double weight, const CutPoint& other, double other_weight) {
  const double share = weight / (weight + other_weight);
  const double other_share = other_weight / (weight + other_weight);
  return {share * one.chord + other_share * other.chord,
          share * one.norm + other_share * other.norm};
}

void add_stretches(const Cut& cut, int index, std::vector<Stretch>& stretches) {
  const Complex q = right_centre(cut);
  if (q == 0.0 && cut.mass == 0.0) return;
  const Complex offset =
      -imaginary_unit * (cut.mass == 0.0 ? infinitesimal * modulus(q) : cut.mass);
  const auto point_at = [q](double zeta, Complex chord) {
    return CutPoint{chord, std::norm(chord) + std::norm(q) * (1 - zeta) * (1 + zeta)};
  };
  const double on_real = -offset.imag() / q.imag();
  const double on_imaginary = -offset.real() / q.real();
  std::array<CutPoint, 4> points{point_at(1, offset + q)};
  int count = 1;
  if (std::abs(on_real) < 1) {
    points[count++] = point_at(on_real, q.real() * on_real + offset.real());
  }
  if (std::abs(on_imaginary) < 1) {
    points[count++] = point_at(on_imaginary, {0, q.imag() * on_imaginary + offset.imag()});
  }
  if (count == 3 && on_imaginary > on_real) std::swap(points[1], points[2]);
  points[count++] = point_at(-1, offset - q);

  const bool outwards = (q * std::conj(offset)).real() <= 0;
  for (int i = 1; i < count; ++i) {
    CutPoint first = points[i - 1];
    CutPoint last = points[i];
    if (!outwards) std::swap(first, last);
    // What the lower branch has on the left, the upper branch has on the right.
    const int side = (first.chord + last.chord).real() < 0 ? -1 : 1;
    first.chord *= side;
    last.chord *= side;
    const double height = (first.chord + last.chord).imag();
    stretches.push_back({first, last, side, height == 0 ? side : height > 0 ? 1 : -1, index});
  }
}

void add_segments(const CutPoint& from, const CutPoint& to, std::vector<Segment>& segments) {
  const double from_length = std::abs(from.chord);
  const double to_length = std::abs(to.chord);
  const auto spread = [](double one, double other) { return std::max(one / other, other / one); };
  const Complex start = from.position();
  const Complex end = to.position();
  const auto split = [&](double from_weight, double to_weight) {
    const CutPoint middle = blend(from, from_weight, to, to_weight);
    add_segments(from, middle, segments);
    add_segments(middle, to, segments);
  };
  const Complex turn = (to.chord / to_length) * std::conj(from.chord / from_length);
  if (from_length == 0 || to_length == 0 || std::abs(turn.imag()) < 1e-15) {
    segments.push_back({start, end});
  } else if (spread(from_length, to_length) > 1e13) {
    // The limit of a chord through the origin: a radial line and a circular arc.
    const bool line_first = from_length > to_length;
    const Complex corner =
        (line_first ? CutPoint{from.chord, to.norm} : CutPoint{to.chord, from.norm}).position();
    segments.push_back({start, corner, line_first ? Shape::line : Shape::spiral});
    segments.push_back({corner, end, line_first ? Shape::spiral : Shape::line});
  } else if (spread(from_length, to_length) > 4) {
    split(std::sqrt(to_length), std::sqrt(from_length));
  } else if (spread(from.norm, to.norm) > 6) {
    split(std::sqrt(to.norm), std::sqrt(from.norm));
  } else if (turn.real() < 0.5) {
    split(to_length, from_length);
  } else {
    segments.push_back(
        {start, end, Shape::curve, to_length / from_length * std::sqrt(from.norm / to.norm)});
  }
}

bool is_left_of(const CutPoint& one, const CutPoint& other) {
  return one.position().real() < other.position().real();
}

}  // namespace

Complex CutPoint::position() const {
  const double length = std::abs(chord);
  return length == 0 ? 0.0 : chord / length * std::sqrt(norm);
}

CutPoint Stretch::at(double share) const { return blend(first, 1 - share, last, share); }

CutPoint Stretch::at_norm(double norm, double tie) const {
  if (last.norm <= first.norm) return at(tie);
  return blend(first, std::max(last.norm - norm, 0.0), last, std::max(norm - first.norm, 0.0));
}

std::vector<CutPoint> Stretch::extremes() const {
  // (Re r)² = |r|² (Re d)² / |d|² is stationary at the zeros of this cubic in the share.
  const Complex step = last.chord - first.chord;
  const double growth = last.norm - first.norm;
  const double moment = (last.chord * std::conj(first.chord)).imag();
  if (moment * half <= 0) return {first, last};
  const auto slope = [&](double share) {
    const Complex d = (1 - share) * first.chord + share * last.chord;
    return growth * d.real() * std::norm(d) - 2 * moment * (first.norm + share * growth) * d.imag();
  };
  // The cubic is monotonic between the zeros of its derivative c₁ + 2c₂s + 3c₃s².
  const double mixed = 2 * (first.chord * std::conj(step)).real();
  const double c3 = growth * step.real() * std::norm(step);
  const double c2 = growth * (first.chord.real() * std::norm(step) + step.real() * mixed -
                              2 * moment * step.imag());
  const double c1 = growth * (first.chord.real() * mixed + step.real() * std::norm(first.chord)) -
                    2 * moment * (first.norm * step.imag() + growth * first.chord.imag());
  std::array<double, 3> bounds{1, 1, 1};
  const double size = std::abs(c1) + std::abs(c2) + std::abs(c3);
  const double discriminant = (c2 / size) * (c2 / size) - 3 * (c1 / size) * (c3 / size);
  if (discriminant > 0) {
    const double larger = -c2 - std::copysign(size * std::sqrt(discriminant), c2);
    bounds = {std::clamp(larger / (3 * c3), 0.0, 1.0), std::clamp(c1 / larger, 0.0, 1.0), 1};
    if (bounds[0] > bounds[1]) std::swap(bounds[0], bounds[1]);
  }
  std::vector<CutPoint> points{first};
  double previous = 0;
  for (const double bound : bounds) {
    const bool rising = slope(previous) > 0;
    if (rising != (slope(bound) > 0)) {
      double low = previous;
      double high = bound;
      for (int i = 0; i < 50; ++i) {
        const double middle = 0.5 * (low + high);
        ((slope(middle) > 0) == rising ? low : high) = middle;
      }
      points.push_back(at(low));
    }
    previous = bound;
  }
  points.push_back(last);
  return points;
}

CutPoint Stretch::leftmost() const {
  const std::vector<CutPoint> points = extremes();
  return *std::min_element(points.begin(), points.end(), is_left_of);
}

CutPoint Stretch::rightmost() const {
  const std::vector<CutPoint> points = extremes();
  return *std::max_element(points.begin(), points.end(), is_left_of);
}

std::vector<Stretch> stretches_of(const std::vector<Cut>& cuts) {
  std::vector<Stretch> stretches;
  stretches.reserve(3 * cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i) add_stretches(cuts[i], i, stretches);
  return stretches;
}

std::vector<Segment> trace(const CutPoint& from, const CutPoint& to) {
  std::vector<Segment> segments;
  add_segments(from, to, segments);
  return segments;
}

}  // namespace secondsheet
