#include "secondsheet/geometry/corridor.hpp"

#include <algorithm>

#include "secondsheet/geometry/stretch.hpp"

namespace secondsheet {
namespace {

// Radii that differ by less are one circle.
constexpr double blur = 1e-13;

void add_radii(const Stretch& stretch, double spacing, std::vector<double>& radii) {
  for (const CutPoint& point : stretch.extremes()) radii.push_back(std::sqrt(point.norm));
  for (const Segment& piece : trace(stretch.first, stretch.last)) {
    if (piece.start == 0.0 || piece.end == piece.start) continue;
    const double length = modulus(std::log(piece.end / piece.start));
    const int steps = static_cast<int>(std::max(length, 0.3) / spacing) + 1;
    for (int i = 1; i <= steps; ++i) {
      radii.push_back(modulus(piece.point(static_cast<double>(i) / steps)));
    }
  }
}

void narrow(Gate& gate, const Stretch& stretch) {
  const double inner = gate.radius * gate.radius * (1 - 4 * blur);
  const double outer = gate.radius * gate.radius * (1 + 4 * blur);
  if (stretch.first.norm > outer || stretch.last.norm < inner) return;
  for (const CutPoint& point : {stretch.at_norm(inner, 0), stretch.at_norm(outer, 1)}) {
    const double angle = std::atan2(point.chord.imag(), point.chord.real());
    if (stretch.side > 0 && angle > gate.low) {
      gate.low = angle;
      gate.low_cut = stretch.cut;
    } else if (stretch.side < 0 && angle < gate.high) {
      gate.high = angle;
      gate.high_cut = stretch.cut;
    }
  }
}

// A bound beyond the real axis caps Re r on every earlier circle, and any bound sets a floor to
// Re r, on its own side of the axis, on every later one.
void cast_shadows(std::vector<Gate>& gates, double Gate::* bound, double sign) {
  double cap = infinity;
  for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate) {
    double angle = sign * (*gate).*bound;
    if (cap < gate->radius) angle = std::max(angle, std::acos(cap / gate->radius));
    if (angle > 0) cap = std::min(cap, gate->radius * std::cos(angle));
    (*gate).*bound = sign * angle;
  }
  double floor = 0;
  for (Gate& gate : gates) {
    const double angle = std::max(sign * gate.*bound, -std::acos(floor / gate.radius));
    floor = gate.radius * std::cos(std::min(angle, 0.0));
    gate.*bound = sign * angle;
  }
}

}  // namespace

Corridor corridor_through(const std::vector<Cut>& cuts, double spacing,
                          const std::vector<double>& extra_radii) {
  Corridor corridor;
  std::vector<Stretch> stretches;
  std::vector<double> radii = extra_radii;
  for (const Stretch& stretch : stretches_of(cuts)) {
    if (!is_axial(cuts[stretch.cut])) {
      stretches.push_back(stretch);
      add_radii(stretch, spacing, radii);
    } else if (stretch.intrudes() && stretch.last.norm > std::norm(corridor.axis_end)) {
      corridor.axis_end = {0, stretch.half * std::sqrt(stretch.last.norm)};
    }
  }
  std::sort(radii.begin(), radii.end());
  double previous = modulus(corridor.axis_end);
  for (const double radius : radii) {
    if (radius <= previous * (1 + blur)) continue;
    previous = radius;
    Gate gate{radius};
    for (const Stretch& stretch : stretches) narrow(gate, stretch);
    corridor.gates.push_back(gate);
  }
  cast_shadows(corridor.gates, &Gate::low, 1);
  cast_shadows(corridor.gates, &Gate::high, -1);
  for (Gate& gate : corridor.gates) {
    gate.pinned =
        gate.low_cut >= 0 && is_massless(cuts[gate.low_cut]) && gate.high - gate.low < 1e-9;
  }
  return corridor;
}

}  // namespace secondsheet
