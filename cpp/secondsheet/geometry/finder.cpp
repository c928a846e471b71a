// The middle of the corridor is an admissible path of many vertices. The cheapest way through a
// few of them is found by dynamic programming, improved by moving them, and validated.
#include "secondsheet/geometry/finder.hpp"

#include <algorithm>
#include <optional>

#include "secondsheet/geometry/corridor.hpp"
#include "secondsheet/geometry/leg_cost.hpp"
#include "secondsheet/geometry/validator.hpp"
#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet {
namespace {

struct Vertex {
  Complex point;
  bool fixed = false;
};

struct Leg {
  double cost;
  Shape shape;
};

Leg cheapest_leg(const LegCost& cost, Complex start, Complex end) {
  const Leg line{cost.of({start, end}), Shape::line};
  // A spiral is worth trying where the line is barred, or nearly tangent to a circle.
  const Complex heading = (end - start) * std::conj(start);
  if (start == 0.0 || (line.cost < infinity && heading.real() > std::abs(heading.imag()))) {
    return line;
  }
  const Leg spiral{cost.of({start, end, Shape::spiral}), Shape::spiral};
  return spiral.cost < line.cost ? spiral : line;
}

// From the origin through the middle of each gate, as nearly as a growing Re r allows.
std::vector<Vertex> middle_of(const Corridor& corridor) {
  std::vector<Vertex> vertices{{0, true}};
  if (corridor.axis_end != 0.0) {
    const double room =
        corridor.gates.empty() ? 2 : corridor.gates[0].radius / modulus(corridor.axis_end);
    vertices.push_back({corridor.axis_end * std::sqrt(std::min(room, 2.0))});
  }
  for (const Gate& gate : corridor.gates) {
    const Complex previous = vertices.back().point;
    const double middle = 0.5 * (gate.low + gate.high);
    const bool crosses = middle * previous.imag() < 0;
    // The real axis is crossed on the way to the gate, far enough in to reach it from there.
    const double room = gate.radius * std::cos(middle) / modulus(previous);
    if (crosses) vertices.push_back({modulus(previous) * std::sqrt(std::max(room, 1.0))});
    const double x = std::max(gate.radius * std::cos(middle), vertices.back().point.real());
    const double y = x > gate.radius * std::cos(middle)
                         ? std::copysign(std::sqrt((gate.radius - x) * (gate.radius + x)), middle)
                         : gate.radius * std::sin(middle);
    vertices.push_back({{x, y}, gate.pinned});
  }
  return vertices;
}

// Empty if even the way through all of them is barred.
std::vector<Vertex> cheapest_subset(const std::vector<Vertex>& vertices, const LegCost& cost) {
  const int count = vertices.size();
  std::vector<double> remaining(count);
  std::vector<int> next(count, count);
  for (int i = count - 1; i >= 0; --i) {
    check_interrupt();
    remaining[i] = cost.of_ray(vertices[i].point);
    for (int j = i + 1; j < count; j += i == 0 ? 1 : 1 + (j - i) / 2) {
      if (remaining[j] >= remaining[i]) continue;
      const double through =
          cheapest_leg(cost, vertices[i].point, vertices[j].point).cost + remaining[j];
      if (through < remaining[i]) {
        remaining[i] = through;
        next[i] = j;
      }
    }
  }
  std::vector<Vertex> subset;
  for (int i = 0; i < count && remaining[0] < infinity; i = next[i]) subset.push_back(vertices[i]);
  return subset;
}

// Of the leg from `start` to vertex `index`, or of the ray if there is no such vertex.
double cost_onwards(const LegCost& cost, Complex start, const std::vector<Vertex>& vertices,
                    std::size_t index) {
  return index < vertices.size() ? cheapest_leg(cost, start, vertices[index].point).cost
                                 : cost.of_ray(start);
}

// The same by way of one more point.
double cost_via(const LegCost& cost, Complex start, Complex via,
                const std::vector<Vertex>& vertices, std::size_t index) {
  const double before = cheapest_leg(cost, start, via).cost;
  return before < infinity ? before + cost_onwards(cost, via, vertices, index) : infinity;
}

// A pattern search, along both polar and both Cartesian directions since walls run along those.
void move_vertex(std::vector<Vertex>& vertices, std::size_t index, const LegCost& cost) {
  if (vertices[index].fixed) return;
  const auto cost_at = [&](Complex point) {
    return cost_via(cost, vertices[index - 1].point, point, vertices, index + 1);
  };
  Complex& point = vertices[index].point;
  double best = cost_at(point);
  int failures = 0;
  double step = 0.25;
  for (int round = 0; round < 40 && failures < 3; ++round) {
    check_interrupt();
    const double previous = best;
    const Complex turn = std::polar(1.0, step);
    const Complex rise{0, step * modulus(point)};
    const double grown = 1 + step;
    bool barred = true;
    for (const Complex trial :
         {point * grown, point / grown, point * turn, point * std::conj(turn), point + rise,
          point - rise, point + step * point.real(), point - step * point.real()}) {
      const double value = cost_at(trial);
      barred = barred && value > previous + 0.2;
      if (value < best) {
        best = value;
        point = trial;
      }
    }
    if (best > previous - 0.01) {
      step /= 3;
      if (!barred) ++failures;
    }
  }
}

// Drops a vertex if the path is cheaper without it, as it is or with the leg before it prolonged.
void drop_vertex(std::vector<Vertex>& vertices, std::size_t index, const LegCost& cost) {
  if (vertices[index].fixed) return;
  const Complex previous = vertices[index - 1].point;
  const double with = cost_via(cost, previous, vertices[index].point, vertices, index + 1);
  if (cost_onwards(cost, previous, vertices, index + 1) > with) {
    if (vertices[index - 1].fixed) return;
    const Complex earlier = vertices[index - 2].point;
    const Complex prolonged = previous * (modulus(vertices[index].point) / modulus(previous));
    if (cost_via(cost, earlier, prolonged, vertices, index + 1) >
        with + cheapest_leg(cost, earlier, previous).cost) {
      return;
    }
    vertices[index - 1].point = prolonged;
  }
  vertices.erase(vertices.begin() + index);
}

void polish(std::vector<Vertex>& vertices, const LegCost& cost) {
  for (int sweep = 0; sweep < 3; ++sweep) {
    for (std::size_t i = vertices.size() - 1; i > 0; --i) {
      move_vertex(vertices, i, cost);
      drop_vertex(vertices, i, cost);
    }
    if (vertices.size() <= 2 && sweep > 0) break;
  }
}

std::optional<Path> propose(const std::vector<Cut>& cuts, const Corridor& corridor) {
  const LegCost cost(cuts, corridor);
  std::vector<Vertex> vertices = cheapest_subset(middle_of(corridor), cost);
  if (vertices.empty()) return std::nullopt;
  polish(vertices, cost);
  Path path;
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    path.extend(vertices[i].point, cheapest_leg(cost, path.end(), vertices[i].point).shape);
  }
  return path;
}

// Radii that close in on each neck of the corridor. Without gates there, it is cheaper to cross a
// cut just before a neck and come back through it than to go through it along the cut.
std::vector<double> around_necks(const std::vector<Gate>& gates) {
  const auto width = [&gates](std::size_t i) {
    return i < gates.size() ? gates[i].high - gates[i].low : pi;
  };
  std::vector<double> radii;
  for (std::size_t i = 0; i < gates.size(); ++i) {
    const bool narrowest = width(i) < width(i + 1) && (i == 0 || width(i) < width(i - 1));
    if (!narrowest || gates[i].pinned) continue;
    double shift = 0.05;
    while (shift > std::max(0.3 * width(i), 1e-10)) {
      radii.push_back(gates[i].radius * (1 + shift));
      radii.push_back(gates[i].radius * (1 - shift));
      shift /= 3;
    }
  }
  return radii;
}

}  // namespace

Path find_path(const std::vector<Cut>& cuts) {
  require_accessible(cuts);
  if (std::all_of(cuts.begin(), cuts.end(),
                  [](const Cut& cut) { return cut.centre == 0.0 && cut.mass == 0.0; })) {
    return {};
  }
  std::vector<double> extra_radii;
  double spacing = 0.35;
  Corridor corridor;
  for (int attempt = 0; attempt < 12; ++attempt) {
    corridor = corridor_through(cuts, spacing, extra_radii);
    if (const std::optional<Path> path = propose(cuts, corridor)) {
      const Verdict verdict = validate(*path, cuts);
      if (verdict.ok) return *path;
      // The path strayed between two gates: put more there.
      for (int decade = 1; decade <= std::min(2 + 2 * attempt, 7); ++decade) {
        const double shift = std::pow(0.1, decade + 0.13 * attempt);
        extra_radii.push_back(modulus(verdict.where) * (1 + shift));
        extra_radii.push_back(modulus(verdict.where) * (1 - shift));
      }
      extra_radii.push_back(modulus(verdict.where));
    }
    if (attempt == 0) {
      const std::vector<double> radii = around_necks(corridor.gates);
      extra_radii.insert(extra_radii.end(), radii.begin(), radii.end());
    }
    if (attempt == 2 || attempt == 6) spacing /= 2;
  }
  const auto narrowest = std::min_element(corridor.gates.begin(), corridor.gates.end(),
                                          [](const Gate& one, const Gate& other) {
                                            return one.high - one.low < other.high - other.low;
                                          });
  throw Inaccessible("the cuts leave too narrow a gap for a contour" +
                     (narrowest == corridor.gates.end()
                          ? std::string()
                          : " near r = " + to_text(std::polar(narrowest->radius, narrowest->low))));
}

}  // namespace secondsheet
