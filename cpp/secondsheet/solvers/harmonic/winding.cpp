#include "secondsheet/solvers/harmonic/winding.hpp"

#include <algorithm>

namespace secondsheet::harmonic {
namespace {

using Kind = Singularity::Kind;

constexpr double steep = 50;  // the slope between two branch points from which an S is the cheaper

// Where a segment crosses the vertical cut of a point, as a share of its length.
std::optional<double> crossing(Complex from, Complex to, const Singularity& point) {
  const double x = point.at.real();
  if ((from.real() < x) == (to.real() < x)) return std::nullopt;
  const double share = (x - from.real()) / (to.real() - from.real());
  const double y = from.imag() + share * (to.imag() - from.imag());
  if (point.side * (y - point.at.imag()) >= -1e-14 * modulus(point.at)) return std::nullopt;
  return share;
}

Bend bend_round(const Singularity& lower, const Singularity& upper,
                const Singularities& singularities) {
  const Complex rise = upper.at - lower.at;
  // The mirror images of all points lie to the left of the imaginary axis.
  double room = std::min({0.35 * rise.imag(), 0.6 * lower.at.real(), 0.6 * upper.at.real()});
  for (const Singularity& other : singularities.points) {
    for (const Singularity* own : {&lower, &upper}) {
      const double distance = modulus(other.at - own->at);
      // Equal propagators give each branch point twice.
      if (other.kind != Kind::induced && distance > 0) room = std::min(room, 0.6 * distance);
    }
    // Nor may the S enclose a pole beside the line between the two.
    const double along = (other.at - lower.at).imag() / rise.imag();
    if ((other.kind == Kind::hidden || other.kind == Kind::pole) && along > 0 && along < 1)
      room = std::min(room, 0.6 * modulus(other.at - lower.at - along * rise));
  }
  if (!(room > 0)) throw Inaccessible("a pole lies between two branch points, one over the other");
  const Complex below = lower.at - Complex(0, room);
  const Complex above = upper.at + Complex(0, room);
  const Complex aside = room * Complex(1, -0.5);
  // On the axis of √t the upper point lies to the right, by less than rounding.
  if (rise.real() > -4 * epsilon * lower.at.real()) {
    return {&lower,
            &upper,
            {below - 0.3 * room, lower.at + aside, upper.at - aside, above + 0.3 * room}};
  }
  return {&lower,
          &upper,
          {above - 0.3 * room, upper.at + std::conj(aside), lower.at - std::conj(aside),
           below + 0.3 * room}};
}

}  // namespace

std::vector<Bend> find_bends(const std::vector<const Singularity*>& gates,
                             const Singularities& singularities) {
  std::vector<Bend> bends;
  for (const Singularity* lower : gates) {
    if (lower->kind != Kind::branch || lower->side > 0 || lower->at.real() < 1e-9) continue;
    for (const Singularity* upper : gates) {
      const Complex rise = upper->at - lower->at;
      if (upper->kind == Kind::branch && upper->side > 0 && upper->at.real() >= 1e-9 &&
          rise.imag() > steep * std::abs(rise.real())) {
        bends.push_back(bend_round(*lower, *upper, singularities));
      }
    }
  }
  std::sort(bends.begin(), bends.end(),
            [](const Bend& a, const Bend& b) { return a.corners[0].real() < b.corners[0].real(); });
  return bends;
}

std::optional<std::vector<Corner>> wind(const std::vector<Corner>& corners,
                                        const std::vector<const Singularity*>& gates) {
  struct Crossing {
    double share;
    int cut;
  };
  // The gates are those of the right half plane.
  if (std::any_of(corners.begin(), corners.end(), [](Corner one) { return one.at.real() < 0; }))
    return std::nullopt;
  std::vector<int> net(gates.size());
  std::vector<Corner> result{corners[0]};
  std::uint64_t flips = 0;  // at the origin they are those at infinity, if the sides are right
  for (std::size_t i = 1; i <= corners.size(); ++i) {
    const Complex from = corners[i - 1].at;
    const bool is_ray = i == corners.size();
    const Complex to = is_ray ? from + 1e6 : corners[i].at;
    std::vector<Crossing> crossings;
    for (std::size_t k = 0; k < gates.size(); ++k) {
      const std::optional<double> share = crossing(from, to, *gates[k]);
      if (!share) continue;
      net[k] += to.real() > from.real() ? 1 : -1;
      if (gates[k]->kind == Kind::branch) crossings.push_back({*share, gates[k]->cut});
    }
    std::sort(crossings.begin(), crossings.end(),
              [](const Crossing& a, const Crossing& b) { return a.share < b.share; });
    const auto reach = [&](Corner corner) {
      corner.flips = flips;
      if (modulus(corner.at - result.back().at) > 1e-13 * modulus(corner.at))
        result.push_back(corner);
    };
    for (const auto [share, cut] : crossings) {
      reach({from + share * (to - from)});
      flips ^= std::uint64_t{1} << static_cast<unsigned>(cut);
    }
    if (!is_ray) reach(corners[i]);
  }
  if (std::any_of(net.begin(), net.end(), [](int count) { return count != 0; }))
    return std::nullopt;
  return result;
}

}  // namespace secondsheet::harmonic
