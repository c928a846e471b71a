#include "secondsheet/geometry/path.hpp"

namespace secondsheet {
namespace {

Complex log_ratio(const Segment& segment) {
  const Complex ratio = segment.end / segment.start;
  return {0.5 * std::log(std::norm(ratio)), std::arg(ratio)};
}

Complex direction(const Segment& curve, double s) {
  return (1 - s) * curve.start + s * curve.weight * curve.end;
}

double squared_radius(const Segment& curve, double s) {
  return (1 - s) * std::norm(curve.start) + s * std::norm(curve.end);
}

}  // namespace

Complex Segment::point(double s) const {
  if (s == 1) return end;
  if (shape == Shape::line) return start + s * (end - start);
  if (shape == Shape::spiral) return start * std::exp(s * log_ratio(*this));
  const Complex along = direction(*this, s);
  return along * std::sqrt(squared_radius(*this, s) / std::norm(along));
}

Complex Segment::tangent(double s) const {
  if (shape == Shape::line) return end - start;
  if (shape == Shape::spiral) return point(s) * log_ratio(*this);
  const double growth = 0.5 * (std::norm(end) - std::norm(start)) / squared_radius(*this, s);
  const double turning = weight * (std::conj(start) * end).imag() / std::norm(direction(*this, s));
  return point(s) * Complex(growth, turning);
}

void Path::extend(Complex point, Shape shape, double weight) {
  const Complex start = end();
  if (modulus(point - start) > 4 * epsilon * modulus(point)) {
    segments.push_back({start, point, shape, weight});
  }
}

}  // namespace secondsheet
