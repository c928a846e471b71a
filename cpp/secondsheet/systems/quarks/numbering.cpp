#include "secondsheet/systems/quarks/numbering.hpp"

#include <algorithm>

namespace secondsheet::quarks {
namespace {

constexpr double side_depth = 3;  // a few per cent are enough for the side of an eigenvalue
constexpr double side_residual = 1e-3;
constexpr double near_one = 0.75;      // of Re λ
constexpr double least_stride = 0.15;  // of Re √t, in ranges of the kernel
constexpr double first_share = 0.1;    // of a step; there the side is still the sign of the norm
constexpr int max_count = 24;

// Those whose real part is near 1 or larger, of which there are about `count`.
std::vector<Complex> large_eigenvalues(const Meson& meson, Complex sqrt_t, int count) {
  const GridPlanner planner(meson.interaction(), meson.needs(sqrt_t, {}));
  const Resolution resolution{planner.affordable(side_depth + std::log(count + 1)), 0};
  Ladder ladder(meson, planner.needs(), planner.grid(resolution), 0, 1e-3);
  ladder.move_to(meson.kinematics(planner.needs(), sqrt_t));
  std::optional<Start> none;
  std::vector<Complex> large;
  const EigenGoal goal{max_count, {1, near_one, 0, 0, count + 1}, side_residual, true};
  for (const Eigenstate& state : eigenstates(ladder, goal, none)) large.push_back(state.value);
  return large;
}

}  // namespace

bool has_only_real_states_below(const Meson& meson, double height, int above) {
  // The eigenvalues change on the scale of the distance from their branch points, which lie at the
  // threshold, up to this far from the axis.
  const GridNeeds needs = meson.needs({0, height}, {});
  const double furthest =
      0.5 * (std::abs(needs.poles[0][0].mass.imag()) + std::abs(needs.poles[1][0].mass.imag()));
  const double step =
      std::max(meson.threshold(height) - height, least_stride * meson.interaction().range);
  const auto is_below_axis = [](Complex value) { return value.imag() < 0; };
  int count = above + 1;
  for (double x = above > 0 ? first_share * step : step;; x += step) {
    std::vector<Complex> large;
    try {
      large = large_eigenvalues(meson, {x, height}, count);
    } catch (const Inaccessible&) {
      return false;
    }
    if (!std::all_of(large.begin(), large.end(), is_below_axis)) return false;
    if (large.empty() && x > furthest) return true;
    count = static_cast<int>(large.size());
  }
}

}  // namespace secondsheet::quarks
