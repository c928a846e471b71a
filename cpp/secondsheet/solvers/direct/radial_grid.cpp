#include "secondsheet/solvers/direct/radial_grid.hpp"

#include <algorithm>

#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/solvers/direct/gathered_rule.hpp"

namespace secondsheet::direct {
namespace {

constexpr double min_decay = 0.75;  // a panel with a nearer singularity is divided
constexpr double max_decay = 1.5;
// A singularity this near the origin is taken to be at it, as at threshold.
constexpr double origin = 1e-14;

std::vector<Piece> pieces_of(const Route& route) {
  const auto is_corner = [&route](Complex point) {
    return std::count(route.corners.begin(), route.corners.end(), point) > 0;
  };
  std::vector<Segment> segments = route.path.segments;
  // A last segment that is level belongs to the ray.
  Complex end = route.path.end();
  while (!segments.empty() && segments.back().shape == Shape::line &&
         segments.back().start.imag() == end.imag()) {
    end = segments.back().start;
    segments.pop_back();
  }
  const double length = std::max(0.5 * route.scale, modulus(end));
  if (is_corner(end)) {
    segments.push_back({end, end + 0.5 * length});
    end += 0.5 * length;
  }
  std::vector<Piece> pieces;
  for (const Segment& segment : segments) {
    if (segment.start == segment.end) continue;
    if (is_corner(segment.start) && is_corner(segment.end)) {
      pieces.push_back({{segment.start, segment.point(0.5)}, Piece::Map::from_corner});
      pieces.push_back({{segment.point(0.5), segment.end}, Piece::Map::to_corner});
    } else if (is_corner(segment.start)) {
      pieces.push_back({segment, Piece::Map::from_corner});
    } else {
      pieces.push_back(
          {segment, is_corner(segment.end) ? Piece::Map::to_corner : Piece::Map::plain});
    }
  }
  pieces.push_back({{end, end + length}, Piece::Map::tail});
  return pieces;
}

// Whether four nodes follow the shape of the path itself.
bool is_smooth(const Piece& piece, double low, double high) {
  if (piece.map != Piece::Map::plain) return true;
  const GaussRule& rule = gauss_legendre(4);
  const double half = 0.5 * (high - low);
  Complex chord = 0;
  for (int k = 0; k < 4; ++k) {
    chord += half * rule.weights[k] * piece.tangent(low + half * (1 + rule.nodes[k]));
  }
  return modulus(piece.point(high) - piece.point(low) - chord) <
         1e-5 * modulus(chord) + 1e-14 * modulus(piece.point(high));
}

Complex whole_power(Complex base, int power) {
  return power == 3 ? base * base * base : power == -1 ? 1.0 / base : 1.0;
}

}  // namespace

Complex Piece::point(double u) const {
  const Complex chord = segment.end - segment.start;
  switch (map) {
    case Map::from_corner:
      return segment.start + u * u * chord;
    case Map::to_corner:
      return segment.start + u * (2 - u) * chord;
    case Map::tail:
      return segment.start + u / (1 - u) * chord;
    default:
      return segment.point(u);
  }
}

Complex Piece::tangent(double u) const {
  const Complex chord = segment.end - segment.start;
  switch (map) {
    case Map::from_corner:
      return 2 * u * chord;
    case Map::to_corner:
      return 2 * (1 - u) * chord;
    case Map::tail:
      return chord / ((1 - u) * (1 - u));
    default:
      return segment.tangent(u);
  }
}

Complex Piece::locate(Complex radius, double low, double high) const {
  const Complex chord = segment.end - segment.start;
  switch (map) {
    case Map::from_corner:
      return std::sqrt((radius - segment.start) / chord);
    case Map::to_corner:
      return 1.0 - std::sqrt((segment.end - radius) / chord);
    case Map::tail:
      return (radius - segment.start) / (radius - segment.start + chord + infinitesimal);
    default:
      break;
  }
  // Along the tangent at the nearest point: exact on a line, and right on a curve where it matters.
  Complex u = 0.5 * (low + high);
  double foot = infinity;
  for (int step = 0; step < 8; ++step) {
    const double next = std::clamp(u.real(), low, high);
    if (std::abs(next - foot) <= 0.1 * modulus(u - next)) break;
    foot = next;
    u = foot + (radius - segment.point(foot)) / segment.tangent(foot);
  }
  return u;
}

RadialGrid::RadialGrid(const Route& route, double depth) : pieces_(pieces_of(route)) {
  for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
    divide(route, static_cast<int>(piece), 0, 1, depth);
  }
  const auto at_origin = [](Complex point) { return modulus(point) < origin; };
  if (std::none_of(route.singularities.begin(), route.singularities.end(), at_origin)) {
    panels_.front().power = 3;
  }
  panels_.back().power = -1;
}

void RadialGrid::divide(const Route& route, int piece, double low, double high, double depth) {
  const Piece& part = pieces_[piece];
  std::vector<Complex> images;
  for (const Complex singularity : route.singularities) {
    if (modulus(singularity) >= origin) images.push_back(part.locate(singularity, low, high));
  }
  double decay = decay_on(low, high, images);
  bool accepted = decay >= min_decay && is_smooth(part, low, high);
  if (part.map == Piece::Map::tail && high == 1) {
    // The powers of 1/r carry logarithms, so the last panel starts where these are small.
    const double far = route.scale * std::exp((std::min(depth, 36.0) - 12) / 7);
    accepted = accepted && low > 0 && modulus(part.point(low)) >= far;
  }
  const double half = 0.5 * (high - low);
  if (!accepted && half > 1e-15 * high && half > 1e-18) {
    divide(route, piece, low, low + half, depth);
    divide(route, piece, low + half, high, depth);
    return;
  }
  decay = std::clamp(decay, min_decay, max_decay);
  const int order = static_cast<int>(depth / (2 * decay)) + 1;
  panels_.push_back({piece, low, high, static_cast<int>(nodes_.size()), order, 0});
  const GaussRule& rule = gauss_legendre(order);
  for (int k = 0; k < order; ++k) {
    const double u = low + half * (1 + rule.nodes[k]);
    nodes_.push_back({part.point(u), half * rule.weights[k] * part.tangent(u)});
  }
}

ProductRule RadialGrid::product_rule(const Panel& panel, Complex outer, const Outline& outline,
                                     double depth) const {
  const Piece& part = pieces_[panel.piece];
  const double half = 0.5 * (panel.high - panel.low);
  Integrand integrand{{}, 0.5 * panel.order, std::exp(-0.5 * depth)};
  std::vector<Complex> offsets;
  outline.radial_offsets(part.tangent(panel.low + half), offsets);
  for (const Complex offset : offsets) {
    const Complex mass = imaginary_unit * offset;
    for (const Complex singularity : {outer + mass, outer - mass, mass - outer, -mass - outer}) {
      const Complex u = part.locate(singularity, panel.low, panel.high);
      integrand.singularities.push_back((u - panel.low) / half - 1.0);
    }
  }
  if (2 * panel.order * decay_on(-1, 1, integrand.singularities) >= depth) return {};

  const GaussRule& rule = gauss_legendre(panel.order);
  // Barycentric interpolation of F (dr/du) / envelope, where envelope = r^power dr/du.
  std::vector<double> barycentric(panel.order);
  std::vector<Complex> scales(panel.order);
  for (int b = 0; b < panel.order; ++b) {
    const double x = rule.nodes[b];
    barycentric[b] = (b % 2 == 0 ? 1 : -1) * std::sqrt((1 - x * x) * rule.weights[b]);
    const RadialNode& node = nodes_[panel.first + b];
    scales[b] = barycentric[b] / (node.weight * whole_power(node.radius, panel.power));
  }
  ProductRule result;
  for (const RealNode node : gathered_rule(-1, 1, integrand, depth)) {
    const double u = panel.low + half * (1 + node.position);
    const auto inverse_offset = [&](int b) {
      return 1 / (node.position - rule.nodes[b] + infinitesimal);
    };
    double sum = 0;
    for (int b = 0; b < panel.order; ++b) sum += barycentric[b] * inverse_offset(b);
    const Complex radius = part.point(u);
    const Complex weight =
        half * node.weight / sum * part.tangent(u) * whole_power(radius, panel.power);
    result.radii.push_back(radius);
    for (int b = 0; b < panel.order; ++b) {
      result.shares.push_back(weight * scales[b] * inverse_offset(b));
    }
  }
  return result;
}

}  // namespace secondsheet::direct
