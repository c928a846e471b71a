#include "secondsheet/systems/quarks/gluon_grid.hpp"

#include <algorithm>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::quarks {
namespace {

using harmonic::Basis;
using harmonic::Grid;
using harmonic::Mesh;
using harmonic::Route;
using harmonic::Singularities;

constexpr double least_depth = 2;
constexpr double max_depth = 40;
constexpr double depth_step = 3;
constexpr int max_nodes = 700;
constexpr int max_angles = 400;
constexpr double max_entries = 1.2e7;  // nodes² times degrees; 0.8 GB at most
constexpr double ignored_depth = 40;
constexpr double pointwise_reach = 2.5;  // by which the tail starts further out for `at_points`

bool is_below_poles(const GridNeeds& needs) {
  for (int side = 0; side < 2; ++side) {
    if (!(needs.kinematics.share[side].imag() < lightest_mass(needs.poles[side]))) return false;
  }
  return true;
}

}  // namespace

GridNeeds needs_of_quark(const Propagator& poles, Complex shift) {
  // A shift adds the degree 2, which matters all the way to the cutoff.
  return {{poles, poles},
          kinematics_at({poles, poles}, std::nullopt, shift, false),
          shift == 0.0 ? 1 : 2};
}

GridPlanner::GridPlanner(const Interaction& interaction, GridNeeds needs, const Request& request)
    : interaction_(interaction),
      needs_(std::move(needs)),
      equation_{{{needs_.poles, needs_.kinematics}}, {{0, 0}}, {{interaction.kernel}}},
      radial_nodes_(request.radial_nodes),
      angular_nodes_(request.angular_nodes) {
  require(radial_nodes_ <= max_nodes / 2 && angular_nodes_ <= max_top - needs_.least_degree,
          "mesons take at most 350 radial_nodes and 68 angular_nodes; ask for fewer");
  Singularities own(equation_, interaction.infrared, 0, 0, std::nullopt);
  for (const Kinematics& other : needs_.beside) include(other, own);
  own.points.insert(own.points.end(), needs_.obstacles.begin(), needs_.obstacles.end());
  own.outer_scale += needs_.offset;
  own.plateau = std::max(interaction.plateau, needs_.furthest);
  own.falloff = interaction.entire ? 6 : 2;
  own.outer_scale += (interaction.entire ? 6 : 2) * interaction.widest;
  if (needs_.at_points) own.outer_scale *= pointwise_reach;
  courses_.push_back({std::move(own), {}});
  const Route& route = courses_[0].route = plan_route(request.contour);

  std::vector<Complex> samples;
  for (const harmonic::Singularity& point : courses_[0].singularities.points)
    samples.insert(samples.end(), {std::abs(point.at.real()), modulus(point.at)});
  double largest = route.corners.size() > 1 ? 1 : 0;
  for (const Complex r : samples)
    largest = std::max(largest, courses_[0].singularities.ratios(r).solution);
  decay_ = -std::log(std::min(largest, 1.0) + 1e-300);

  for (int side = 0; side < 2; ++side) {
    if (!needs_.further[side].empty() && needs_.kinematics.share[side].imag() + route.height() >
                                             lightest_mass(needs_.further[side])) {
      throw Inaccessible("the path round the quark's first poles meets its further ones");
    }
  }
}

void GridPlanner::include(const Kinematics& kinematics, Singularities& all) const {
  Equation moved = equation_;
  moved.channels[0].kinematics = kinematics;
  const Singularities own(moved, interaction_.infrared, 0, 0, std::nullopt);
  all.points.insert(all.points.end(), own.points.begin(), own.points.end());
  all.cuts.insert(all.cuts.end(), own.cuts.begin(), own.cuts.end());
  all.propagator_cuts = all.cuts.size();
  all.outer_scale = std::max(all.outer_scale, own.outer_scale);
}

Route GridPlanner::plan_route(const std::optional<Path>& contour) const {
  const Singularities& own = courses_[0].singularities;
  if (contour && !needs_.continued) {
    throw std::invalid_argument(
        "contour needs an interaction without singularities, or quarks that are sums of poles; "
        "leave it out");
  }
  if (!contour && (!needs_.continued || (!interaction_.entire && is_below_poles(needs_))))
    return {{{0.0}}};
  const Singularities all(equation_, interaction_.kernel->outline(), 0, 0, std::nullopt);
  const bool massless = all.outline.lightest() == 0;
  const auto stopped = [this](const std::string& why) {
    return Inaccessible(interaction_.singularities() +
                        " allow no path round the quark's poles here" + why +
                        "; use a smaller mass, a larger imaginary part, or a Gaussian interaction");
  };
  Route route;
  if (contour) {
    route = follow_path(massless ? all : own, *contour);
  } else if (massless) {
    if (find_pinch(all.cuts)) throw stopped(", as |r| must not fall along it");
    route = follow_path(all, find_path(all.cuts));
  } else {
    route = harmonic::plan_route(own, 2 * harmonic::max_quick_degree, ignored_depth);
  }
  require_clear_of_poles(own, route, ignored_depth);
  if (massless ? route.winds || route.rate >= 1 : !is_clear_of_kernel(all, route))
    throw stopped("");
  return route;
}

// A kernel smooths, so the harmonics of a solution fall faster than those of G. The offsets here
// and below are checked by tests/sweeps/accuracy_sweep.py, and the work depends little on them.
int GridPlanner::top(Resolution resolution) const {
  if (angular_nodes_ > 0)
    return needs_.least_degree + (resolution.turn == 0 ? 2 * angular_nodes_ / 3 : angular_nodes_);
  if (decay_ > 100) return needs_.least_degree;
  const double slope = 0.95 / (decay_ + (interaction_.entire ? 0.8 : 0.6));
  return needs_.least_degree +
         std::max(resolution.harmonics, static_cast<int>(std::ceil(slope * resolution.depth)));
}

Grid GridPlanner::radial_grid(Resolution resolution) const {
  const Basis basis{0, 1, top(resolution) + 1};
  double depth = resolution.depth + 1 +
                 std::pow(2 * courses_[0].route.height() / interaction_.infrared.width, 2);
  if (radial_nodes_ > 0)
    depth = depth_for_nodes(courses_, basis, radial_nodes_, 0) * (resolution.turn == 0 ? 0.7 : 1);
  return {courses_, basis, depth, 0};
}

// A rule of order N misses a pole by w^(2N).
int GridPlanner::angles(const Mesh& mesh, Resolution resolution) const {
  const PropagatorPair& missed = needs_.continued ? needs_.further : needs_.poles;
  double ratio = 0;
  for (std::size_t k = 0; k <= needs_.beside.size(); ++k) {
    const Kinematics& kinematics = k == 0 ? needs_.kinematics : needs_.beside[k - 1];
    for (int side = 0; side < 2; ++side) {
      for (const PropagatorPole& pole : missed[side]) {
        const Cut cut{{}, kinematics.share[side], pole.mass};
        for (int i = 0; i < mesh.grid.size; ++i)
          ratio = std::max(ratio, modulus(ratio_at(cut, mesh.grid.nodes[i])));
      }
    }
  }
  const double more = 0.55 * resolution.depth / -std::log(std::min(ratio, 0.999) + 1e-300);
  const int own = top(resolution);
  const double order =
      needs_.continued ? own + 3 + more : std::max(own + 2.0, 0.4 * own + 2 + more);
  return 2 * static_cast<int>(std::ceil(0.5 * std::min<double>(order, 2 * max_angles)));
}

bool GridPlanner::affords(Resolution resolution) const {
  if (radial_nodes_ + angular_nodes_ > 0 && resolution.turn > 1) return false;
  const int degrees = top(resolution);
  if (resolution.depth > max_depth || degrees > max_top) return false;
  const Mesh mesh(radial_grid(resolution), courses_[0].singularities, {}, 0, degrees,
                  resolution.depth);
  const double nodes = mesh.grid.size;
  const auto kernels = static_cast<double>(1 + interaction_.others.size());
  return nodes <= max_nodes && nodes * nodes * degrees * kernels <= max_entries &&
         angles(mesh, resolution) <= max_angles;
}

double GridPlanner::affordable(double depth) const {
  depth = std::min(depth, max_depth);
  while (!affords({depth, 1})) {
    if (depth < least_depth + depth_step) {
      throw Inaccessible(
          "the quark's poles crowd the contour too closely for the largest grid; move away from "
          "their threshold");
    }
    depth -= 1;
  }
  return depth;
}

std::shared_ptr<const GluonGrid> GridPlanner::grid(Resolution resolution) const {
  std::vector<Mesh::Node> extra = needs_.extra;
  if (interaction_.renormalisation)
    extra.insert(extra.begin(), {interaction_.renormalisation->point, 0.0});
  const Mesh mesh(radial_grid(resolution), courses_[0].singularities, std::move(extra),
                  needs_.least_degree, top(resolution), resolution.depth);
  const int order = angles(mesh, resolution);
  const auto filled = [&](const Interaction& own) {
    return GluonGrid{
        mesh,
        {*own.kernel, own.strength, mesh, mesh.nodes, resolution.depth + 1, own.plateau},
        top(resolution),
        order,
        resolution.depth};
  };
  GluonGrid whole = filled(interaction_);
  for (const auto& other : interaction_.others)
    whole.others.push_back(std::make_shared<const GluonGrid>(filled(*other)));
  return std::make_shared<const GluonGrid>(std::move(whole));
}

}  // namespace secondsheet::quarks
