#include "secondsheet/systems/currents/frame.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet::currents {
namespace {

// With these a frame takes up to about 1 GB.
constexpr int max_degree = 48;
constexpr int max_radii = 500;
constexpr int max_order = 600;
constexpr double max_points = 5e5;  // of all shells
constexpr double max_rows = 2e4;

// With these the error is about a fifth of exp(-depth). tests/sweeps/current_sweep.py checks them.
constexpr int sampled_directions = 24;
constexpr double radial_share = 0.9;      // of the depth
constexpr double spared_at_poles = 0.35;  // of that, since the angular integral softens them
constexpr double entire_smoothing = 1.3;  // which a kernel adds to the decay, for quarks at rest
constexpr double tail_smoothing = 0.7;
constexpr double outer_falloff = 5;  // of the depth that high degrees need, by ln r
constexpr double least_rise = 0.4;   // of the degree with the depth: one for each solve

double largest_offset(const std::vector<RoutedQuark>& lines) {
  double largest = 0;
  for (const RoutedQuark& line : lines) largest = std::max(largest, line.shift.offset());
  return largest;
}

double scale_of(const quarks::Interaction& interaction, const std::vector<RoutedQuark>& lines) {
  double widest = 0;  // of the quarks' peaks
  for (const RoutedQuark& line : lines) {
    const Complex pole = line.poles[0].mass;
    const double height = line.shift.height();
    widest = std::max(widest, std::abs(pole.imag()) +
                                  std::sqrt(std::abs(pole.real() * pole.real() - height * height)));
  }
  return largest_offset(lines) + widest + interaction.widest;
}

// The sum of the semi-axes of the ellipse through a point.
double ellipse_through(Complex point, Complex focus_squared) {
  const Complex root = std::sqrt(point * point - focus_squared);
  return std::max(modulus(point + root), modulus(point - root));
}

// A rule of order N misses a pole by exp(-2N decay).
int order_for(int top, double depth, double decay) {
  const double order = 0.3 * top + 2 + 0.5 * depth / decay;
  return static_cast<int>(std::ceil(std::clamp<double>(order, top + 1, 2 * max_order)));
}

}  // namespace

// In each direction, a quark's pole lies at a complex radius.
harmonic::Grid FramePlan::radial_grid(const quarks::Interaction& interaction) const {
  const auto heaviest = std::max_element(lines.begin(), lines.end(), [](auto& a, auto& b) {
    return lightest_mass(a.poles) < lightest_mass(b.poles);
  });
  quarks::GridNeeds needs = quarks::needs_of_quark({{modulus(heaviest->poles[0].mass)}}, 0.0);
  needs.offset = largest_offset(lines);
  const double own_depth = radial_share * depth;
  for (const RoutedQuark& line : lines) {
    for (const PropagatorPole& pole : line.poles) {
      const Complex square = line.shift.dot(line.shift) + pole.mass * pole.mass;
      for (int k = 0; k < sampled_directions; ++k) {
        const double angle = pi * k / sampled_directions;
        const Complex along = line.shift.dot({std::sin(angle), std::cos(angle)});
        for (const double sign : {-1, 1}) {
          const Complex r = along + sign * std::sqrt(along * along - square);
          needs.obstacles.push_back({{std::abs(r.real()), r.imag()},
                                     harmonic::Singularity::Kind::pole,
                                     1,
                                     -spared_at_poles * own_depth});
        }
      }
    }
  }
  return quarks::GridPlanner(interaction, std::move(needs)).radial_grid({own_depth, 1});
}

// The denominator is linear in k̂·a, which fills an ellipse with the foci ±√a².
double FramePlan::decay(double r) const {
  double least = rounding_depth;
  for (const auto& [quark, a, poles] : lines) {
    const double area = (std::conj(a.along_3) * a.along_4).imag();
    const double filled =
        std::sqrt(std::norm(a.along_3) + std::norm(a.along_4) + 2 * std::abs(area)) + 1e-30;
    for (const PropagatorPole& pole : poles) {
      const Complex root = (r * r + a.dot(a) + pole.mass * pole.mass) / (2 * r);
      least = std::min(least, std::log(ellipse_through(root, a.dot(a)) / filled));
    }
  }
  return std::max(least, 1e-4);
}

double FramePlan::decay_in_y(double r, int z_order) const {
  double least = infinity;
  for (int k = 0; k < z_order; ++k) {
    const double angle = harmonic::chebyshev_angle(k, z_order);
    for (const auto& [quark, a, poles] : lines) {
      const Complex slope = a.along_3 * std::sin(angle);
      for (const PropagatorPole& pole : poles) {
        const Complex root =
            (r * r + a.dot(a) + pole.mass * pole.mass) / (2 * r) + a.along_4 * std::cos(angle);
        least = std::min(least, ellipse_through(root, slope * slope) / (modulus(slope) + 1e-30));
      }
    }
  }
  return std::max(std::log(least), 1e-4);
}

FramePlan::FramePlan(const quarks::Interaction& interaction, std::vector<RoutedQuark> given,
                     double aim, int least_degree)
    : lines(std::move(given)),
      depth(aim),
      scale(scale_of(interaction, lines)),
      mesh(radial_grid(interaction)) {
  const int count = static_cast<int>(mesh.nodes.size());
  // The kernel smooths, but less so the further out the quarks have their peaks.
  const double peak = largest_offset(lines) + interaction.range;
  const double smoothing =
      (interaction.entire ? entire_smoothing : tail_smoothing) * interaction.range / peak;
  for (int first = 0; first < count; first += lane_count) {
    const int end = std::min(first + lane_count, count);
    const double inner = mesh.nodes[first].radius.real();
    const double local =
        std::max(depth - outer_falloff * std::max(0.0, std::log(inner / scale)), 2.0);
    double worst = inner;
    for (int i = first; i < end; ++i) {
      const double r = mesh.nodes[i].radius.real();
      if (decay(r) < decay(worst)) worst = r;
    }
    // A degree that is left out counts twice: in one amplitude, and in the rest of the loop.
    const double degrees =
        std::max(local / (2 * decay(worst) + smoothing) - 1, least_rise * local - 2);
    const int top =
        least_degree + static_cast<int>(std::ceil(std::clamp(degrees, 0.0, 2.0 * max_degree)));
    const int z_order = order_for(top, local, decay(worst));
    shells.push_back({top, z_order, order_for(top, local, decay_in_y(worst, z_order))});
  }
  for (int i = count - 1, needed = 0; i >= 0; --i)
    mesh.nodes[i].top = needed = std::max(needed, shells[i / lane_count].top);
}

bool FramePlan::is_affordable() const {
  double points = 0;
  double rows = 0;
  for (const ShellSizes& shell : shells) {
    if (std::max(shell.z_order, shell.y_order) > max_order) return false;
    points += shell.points();
    rows += shell.rows();
  }
  return mesh.nodes[0].top <= max_degree && mesh.nodes.size() <= max_radii &&
         points <= max_points && rows <= max_rows;
}

Frame::Frame(FramePlan plan, const quarks::PropagatorTables& tables) : plan_(std::move(plan)) {
  shells_.reserve(plan_.shells.size());
  for (const ShellSizes sizes : plan_.shells) {
    const int before = shells_.empty() ? 0 : rows();
    shells_.emplace_back(sizes, static_cast<int>(shells_.size()) * lane_count, before);
  }
  for (const RoutedQuark& line : plan_.lines) {
    tables_.push_back(tables.serving(line.quark, line.shift.height(), plan_.depth));
    quarks_.push_back(sample(static_cast<int>(quarks_.size()), std::nullopt));
  }
}

double Frame::radius(const Shell& shell, int lane) const {
  const auto& nodes = plan_.mesh.nodes;
  return nodes[std::min<std::size_t>(shell.node + lane, nodes.size() - 1)].radius.real();
}

Lanes Frame::weights(const Shell& shell) const {
  std::array<double, lane_count> own{};
  for (std::size_t lane = 0; lane < lane_count && shell.node + lane < plan_.mesh.nodes.size();
       ++lane)
    own[lane] = plan_.mesh.nodes[shell.node + lane].weight.real() / (8 * pi * pi * pi);
  return load(own.data());
}

MovingQuark Frame::sample(int line, std::optional<Shift> direction) const {
  const Shift a = plan_.lines[line].shift;
  MovingQuark all(shells_.size());
  for (std::size_t i = 0; i < shells_.size(); ++i) {
    check_interrupt();
    const Shell& shell = shells_[i];
    all[i].reset(static_cast<std::size_t>(shell.points()) * propagator_parts);
    for (int at = 0; at < shell.points() * lane_count; ++at) {
      const int point = at / lane_count;
      const int lane = at % lane_count;
      const double r = radius(shell, lane);
      const auto [time, along, across] = shell.directions()[point].unit;
      const Shift p = a + Shift{r * along, r * time};
      const Complex square = p.dot(p) + r * r * across * across;
      quarks::Sigma own;
      Shift more{};
      if (direction) {
        more = *direction * tables_[line]->at(square, own).vector;
        const Complex rise = 2.0 * direction->dot(p);
        own = {own.scalar * rise, own.vector * rise};
      } else {
        own = tables_[line]->at(square);
      }
      const Shift in_plane = p * own.vector + more;
      int entry = point * propagator_parts;
      all[i].set(entry, lane, own.scalar);
      for (const Complex part : {in_plane.along_4, in_plane.along_3, own.vector * (r * across)})
        all[i].set(++entry, lane, {part.imag(), -part.real()});
    }
  }
  return all;
}

const harmonic::TransverseKernel& Frame::kernel(const quarks::Interaction& interaction) {
  const harmonic::Mesh& mesh = plan_.mesh;
  return kernels_
      .try_emplace(interaction.kernel.get(), *interaction.kernel, interaction.strength, mesh,
                   mesh.nodes, plan_.depth - 1, interaction.plateau)
      .first->second;
}

}  // namespace secondsheet::currents
