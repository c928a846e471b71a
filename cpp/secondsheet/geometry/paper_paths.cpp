#include "secondsheet/geometry/paper_paths.hpp"

#include <algorithm>

#include "secondsheet/geometry/pinch.hpp"
#include "secondsheet/geometry/regions.hpp"
#include "secondsheet/geometry/stretch.hpp"

namespace secondsheet {
namespace {

// An arc whose modulus grows by e^(angle/2), so that it stays clear of its own kernel cuts.
void return_to_axis(Path& path) {
  const Complex start = path.end();
  path.extend(modulus(start) * std::exp(0.5 * std::abs(std::arg(start))), Shape::spiral);
}

void follow(const CutPoint& from, const CutPoint& to, Path& path) {
  for (const Segment& piece : trace(from, to)) path.extend(piece.end, piece.shape, piece.weight);
}

// From the origin to q - iα, for q in the upper right quadrant, and along f_-(q², α, z): to the
// real axis, or on to where the curve turns vertical.
Path along_lower_branch(Complex centre, double mass, bool to_vertical) {
  Path path;
  path.extend(centre - imaginary_unit * mass);
  for (const Stretch& stretch : stretches_of({{"", centre, mass}})) {
    if (stretch.intrudes()) {
      follow(stretch.first, stretch.last, path);
    } else if (stretch.side > 0 && to_vertical) {
      const CutPoint rightmost = stretch.rightmost();
      // Beyond the real axis an axial cut is a circle, which is vertical at once.
      if (rightmost.position().real() > (1 + 1e-12) * path.end().real()) {
        follow(stretch.first, rightmost, path);
      }
    }
  }
  return path;
}

// The switch of contour, around a cut whose near branch stays within the circle through its centre.
void switch_around(const Cut& cut, Path& path) {
  const double x = path.end().real();
  const double radius = modulus(cut.centre);
  if (modulus(path.end()) < radius) {
    path.extend({x, std::copysign(std::sqrt((radius - x) * (radius + x)), cut.centre.imag())});
  }
  // The far branch has |r|² ≥ |q|² + α² and Re r ≤ Re q.
  if (x < cut.centre.real()) {
    const double norm = 0.5 * (std::norm(path.end()) + radius * radius + std::norm(cut.mass));
    path.extend(cut.centre * std::sqrt(norm) / radius, Shape::spiral);
  }
  return_to_axis(path);
}

// I₊, the mirror image of a lower branch.
Path along_exchange_cut(const TwoCuts& point, bool switches) {
  // Beyond 2d the curve is past vertical where it starts, and may cross the far branch of C₁.
  const double mass =
      std::min(std::sqrt(0.5) * std::hypot(point.beta, point.least_beta()), 2 * point.d);
  Path path = along_lower_branch({point.c, point.d}, mass, switches);
  for (Segment& segment : path.segments) {
    segment.start = std::conj(segment.start);
    segment.end = std::conj(segment.end);
  }
  if (switches) switch_around(point.cuts()[0], path);
  return path;
}

// I₋.
Path along_propagator_cut(const TwoCuts& point, bool switches) {
  const auto [a, b, c, d, beta] = point;
  // a² + b² - c² = 1 + 2a² - d², since c² - d² = b² - a² - 1.
  const double capped = std::min(beta, d + std::sqrt(1 + 2 * a * a - d * d));
  const double g = b * c + 3 * a * d;
  const double mass_squared = 1 + 0.5 * capped *
                                      (a * (2 * (c * c + d * d) + capped * capped) - capped * g) /
                                      (a * (capped - d) + b * c);
  Path path = along_lower_branch({a, b}, std::sqrt(mass_squared), switches);
  if (switches) switch_around(point.cuts()[1], path);
  return path;
}

Region accessible_region(const TwoCuts& point) {
  const Region region = point.region();
  if (region == Region::inaccessible) {
    const std::vector<Cut> cuts = point.cuts();
    require_accessible(cuts);
    // Within rounding of the boundary.
    throw Inaccessible(
        describe_pinch(cuts[0], point.propagator_point(), cuts[1], point.exchange_point()));
  }
  return region;
}

}  // namespace

Path paper_path(Complex sqrt_t, double beta) {
  const TwoCuts point(sqrt_t, beta);
  const Region region = accessible_region(point);
  if (region == Region::one) return {};
  if (region == Region::two || region == Region::four) {
    return along_exchange_cut(point, region == Region::four);
  }
  return along_propagator_cut(point, region == Region::five);
}

Path ray_path(Complex sqrt_t, double beta) {
  const TwoCuts point(sqrt_t, beta);
  accessible_region(point);
  if (!point.admits_ray()) {
    throw std::invalid_argument(
        "sqrt_t is outside region Ia, so no ray passes between the cuts; use the path of its "
        "region");
  }
  const auto [a, b, c, d, exchange_mass] = point;
  const double below = std::arg(point.propagator_point());
  const double above = std::arg(point.exchange_point());
  // The bisector of P₁ and P₂ can meet a far branch, which ends at √t + i or at c - id - iβ.
  const double low = std::max(below, std::atan2(-d - exchange_mass, c));
  const double high = std::min(above, std::atan2(b + 1, a));
  const double margin = std::max(0.25 * (high - low), 0.0);
  const double angle = std::max(std::min(0.5 * (below + above), high - margin), low + margin);
  Path path;
  path.extend(std::polar(1.25 * std::max(std::hypot(a, b), std::hypot(c, d)), angle));
  return_to_axis(path);
  return path;
}

Path one_cut_path(Complex sqrt_t) {
  Path path;
  path.extend({std::abs(sqrt_t.real()), std::abs(sqrt_t.imag())});
  if (modulus(sqrt_t) < 1e-50) return {};
  return_to_axis(path);
  return path;
}

}  // namespace secondsheet
