#include "secondsheet/solvers/harmonic/sharing.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"

namespace secondsheet::harmonic {

std::optional<Equation> nearby_equation(const Equation& equation) {
  const auto is_costly = [&](const Term& term) {
    return KernelMatrix::is_tabulated(term, equation.structures.size());
  };
  if (equation.fills == nullptr || !equation.externals.empty() ||
      (equation.derivatives.empty() &&
       std::none_of(equation.terms.begin(), equation.terms.end(), is_costly))) {
    return std::nullopt;
  }
  // All channels have the same shares. They are rounded, so that they do not vary with the energy.
  const Kinematics& kinematics = equation.channels[0].kinematics;
  const double first =
      std::round(0x1p20 * modulus(kinematics.share[0]) / modulus(kinematics.sqrt_t)) / 0x1p20;
  const std::array<double, 2> shares{first, 2 - first};
  double top = infinity;  // Im √t at which a branch point reaches the real axis
  for (const Channel& channel : equation.channels) {
    for (int particle = 0; particle < 2; ++particle) {
      top = std::min(top, lightest_mass(channel.propagators[particle]) / shares[particle]);
    }
  }
  const double distance = 1 - kinematics.sqrt_t.imag() / top;
  if (!(distance > 1e-4)) return std::nullopt;
  const double cell = top * std::min(0.5, std::exp2(std::floor(std::log2(distance))));
  const double real = 0.5 * cell * std::round(2 * kinematics.sqrt_t.real() / cell);
  const Complex sqrt_t{std::max(real, infinitesimal), top - cell};
  Equation nearby = equation;
  for (Channel& channel : nearby.channels) {
    channel.kinematics.sqrt_t = sqrt_t;
    channel.kinematics.share = {shares[0] * sqrt_t, shares[1] * sqrt_t};
  }
  return nearby;
}

Anchor::Anchor(Equation own, Outline kernel, const std::vector<Course>& planned)
    : equation(std::move(own)), outline(std::move(kernel)) {
  equation.fills = &fills;
  courses.reserve(planned.size());
  for (const Course& course : planned) {
    const int channel = static_cast<int>(courses.size());
    courses.push_back(
        {{equation, outline, channel, course.singularities.degree, std::nullopt}, course.route});
  }
}

bool Anchor::serves(const Equation& other, const std::vector<Course>& moved) const {
  constexpr double most_moved = 0.1;  // of a point's distance, and so of the depth that is lost
  if (other.falloff != equation.falloff || moved.size() != courses.size()) return false;
  for (std::size_t c = 0; c < courses.size(); ++c) {
    const std::vector<Singularity>& before = courses[c].singularities.points;
    const std::vector<Singularity>& after = moved[c].singularities.points;
    const auto stays = [&](const Singularity& one, const Singularity& two) {
      return one.kind == two.kind && one.side == two.side &&
             modulus(one.at - two.at) < most_moved * courses[c].route.distance_to(one.at);
    };
    const Route& route = courses[c].route;
    if (route.winds ||
        std::any_of(route.corners.begin(), route.corners.end(),
                    [](const Corner& corner) { return corner.on_branch_point; }) ||
        !std::equal(before.begin(), before.end(), after.begin(), after.end(), stays)) {
      return false;
    }
  }
  return true;
}

}  // namespace secondsheet::harmonic
