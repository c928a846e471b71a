#include "secondsheet/geometry/leg_cost.hpp"

#include <algorithm>

#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet {
namespace {

constexpr double cost_of_leg = 1.0;
constexpr double cost_of_bending = 0.5;
constexpr double angular_weight = 2.0;
constexpr double steepness_weight = 1.0;
constexpr double branch_point_weight = 0.75;
// Keeps a cost finite where touching cannot be helped.
constexpr double tiny = 1e-14;

double cosine(Complex a, Complex b) {
  return (a.real() * b.real() + a.imag() * b.imag()) / std::sqrt(std::norm(a) * std::norm(b));
}

Complex logarithm(Complex r) { return {0.5 * std::log(std::norm(r) + 1e-300), std::arg(r)}; }

// Σ ∫ |dr| / |r - point| along a line, which counts the panels of a grid graded towards the points.
double graded_panels(Complex start, Complex end, const std::vector<Complex>& points) {
  const double length = modulus(end - start);
  double panels = 0;
  for (const Complex point : points) {
    const Complex from = start - point;
    const Complex to = end - point;
    const double lengths = modulus(from) * modulus(to);
    const Complex product = from * std::conj(to);
    // Half of (|from| + |to|)² - length², without the cancellation.
    const double excess = product.real() >= 0
                              ? lengths + product.real()
                              : product.imag() * product.imag() / (lengths - product.real());
    const double sum = modulus(from) + modulus(to) + length;
    panels += std::log(0.5 * sum * sum / (excess + tiny * tiny * sum * sum));
  }
  return panels;
}

}  // namespace

LegCost::LegCost(const std::vector<Cut>& cuts, const Corridor& corridor)
    : axis_end_(corridor.axis_end) {
  for (const Cut& cut : cuts) {
    const Complex near = cut.centre - imaginary_unit * cut.mass;
    const Complex far = cut.centre + imaginary_unit * cut.mass;
    const double size = modulus(cut.centre) + modulus(cut.mass);
    // A cut that has shrunk to a point has z₀ at infinity.
    const bool point_like = modulus(cut.centre) <= tiny * size;
    poles_.push_back(point_like ? Pole{0, 0}
                                : Pole{0.5 / cut.centre, 0.5 * near * far / cut.centre});
    for (const Complex point : {near, far}) {
      if (!is_massless(cut)) branch_points_.push_back(point.real() < 0 ? -point : point);
    }
    far_ = std::max(far_, 2 * size);
  }
  for (const Complex point : branch_points_) log_branch_points_.push_back(logarithm(point));
  for (const Gate& gate : corridor.gates) {
    openings_.push_back({gate, std::polar(1.0, gate.low), std::polar(1.0, gate.high)});
  }
}

double LegCost::axis_at(Complex r, int cut) const {
  if (cut < 0 || poles_[cut].slope == 0.0) return infinity;
  return ellipse_axis(poles_[cut].slope * r + poles_[cut].residue * std::conj(r) / std::norm(r));
}

double LegCost::axis_at_gates(const Segment& leg) const {
  const double inner = modulus(leg.start);
  const double outer = modulus(leg.end);
  const Complex along = (leg.end - leg.start) / modulus(leg.end - leg.start);
  const Complex offset = leg.start * std::conj(along);
  const double pitch = leg.shape == Shape::spiral
                           ? std::arg(leg.end * std::conj(leg.start)) / std::log(outer / inner)
                           : 0;
  auto opening = std::partition_point(openings_.begin(), openings_.end(), [inner](const auto& at) {
    return at.gate.radius <= inner * (1 + tiny);
  });
  double axis = infinity;
  for (; opening != openings_.end() && opening->gate.radius <= outer * (1 + tiny); ++opening) {
    const double radius = opening->gate.radius;
    if (opening->gate.pinned) {
      if (modulus(leg.end - radius * opening->low) > 1e-8 * radius) return 0;
      continue;
    }
    const Complex r =
        leg.shape == Shape::spiral
            ? leg.start * std::polar(radius / inner, pitch * std::log(radius / inner))
            : along * Complex(std::sqrt(radius * radius - offset.imag() * offset.imag()),
                              offset.imag());
    const double above = (r * std::conj(opening->low)).imag();
    const double below = (opening->high * std::conj(r)).imag();
    if (!(above > 0 && below > 0)) return 0;
    axis = std::min({axis, axis_at(r, opening->gate.low_cut), axis_at(r, opening->gate.high_cut)});
  }
  return axis;
}

double LegCost::branch_point_cost(const Segment& leg) const {
  return leg.shape == Shape::spiral
             ? graded_panels(logarithm(leg.start), logarithm(leg.end), log_branch_points_)
             : graded_panels(leg.start, leg.end, branch_points_);
}

double LegCost::of(const Segment& leg) const {
  const bool on_axis = leg.start == 0.0 && axis_end_ != 0.0;
  if (on_axis && !(leg.end.real() == 0 && leg.end.imag() / axis_end_.imag() > 1)) return infinity;
  const bool bent = leg.shape == Shape::spiral;
  const Complex first = leg.tangent(0);
  const Complex last = bent ? leg.tangent(1) : first;
  // The kernel's cuts close in on a path that runs vertically or along a circle.
  const double rightwards = std::min(cosine(first, 1), cosine(last, 1));
  const double outwards = leg.start == 0.0 ? 1 : cosine(first, leg.start);
  if (!(rightwards >= -1e-12 && outwards >= -1e-12)) return infinity;

  double axis = axis_at_gates(leg);
  if (axis == 0) return infinity;
  constexpr int samples = 4;
  for (int i = 1; i <= samples; ++i) {
    const Complex r = leg.point(static_cast<double>(i) / samples);
    for (std::size_t cut = 0; cut < poles_.size(); ++cut) {
      const double here = axis_at(r, cut);
      // A vertex lies on a cut only where it has to.
      if (i < samples || here > 1 + 1e-13) axis = std::min(axis, here);
    }
  }
  const double steepness = (std::abs(rightwards) + tiny) * (std::abs(outwards) + tiny);
  return cost_of_leg + (bent ? cost_of_bending : 0) + branch_point_weight * branch_point_cost(leg) -
         steepness_weight * std::log(steepness) +
         (on_axis ? 0 : angular_weight * std::log1p(1 / (ellipse_decay(axis) + tiny)));
}

double LegCost::of_ray(Complex start) const {
  return of({start, {std::max(far_, 2 * start.real()), start.imag()}});
}

}  // namespace secondsheet
