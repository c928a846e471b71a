#include "secondsheet/solvers/harmonic/winding.hpp"

#include <algorithm>
#include <iterator>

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

// Points that the path passes below, and over them others that it passes above, each by height.
struct Column {
  std::vector<const Singularity*> lower;
  std::vector<const Singularity*> upper;
};

double room_beside(const Column& column, const Singularities& singularities) {
  const Complex bottom = column.lower.front()->at;
  const Complex rise = column.upper.back()->at - bottom;
  // The mirror images of all points lie to the left of the imaginary axis.
  double room = std::min({0.35 * (column.upper.front()->at - column.lower.back()->at).imag(),
                          0.6 * bottom.real(), 0.6 * (bottom + rise).real()});
  std::vector<const Singularity*> all = column.lower;
  all.insert(all.end(), column.upper.begin(), column.upper.end());
  for (const Singularity& other : singularities.points) {
    // Equal propagators give each branch point twice.
    const auto is_it = [&other](const Singularity* own) { return own->at == other.at; };
    if (other.kind == Kind::induced || std::any_of(all.begin(), all.end(), is_it)) continue;
    for (const Singularity* own : all) room = std::min(room, 0.6 * modulus(other.at - own->at));
    // Nor may the S enclose a pole beside the line between them.
    const double along = (other.at - bottom).imag() / rise.imag();
    if ((other.kind == Kind::hidden || other.kind == Kind::pole) && along > 0 && along < 1)
      room = std::min(room, 0.6 * modulus(other.at - bottom - along * rise));
  }
  if (!(room > 0)) throw Inaccessible("a pole lies between two branch points, one over the other");
  return room;
}

Bend bend_round(const Column& column, const Singularities& singularities) {
  const double room = room_beside(column, singularities);
  const Complex bottom = column.lower.front()->at;
  const Complex top = column.upper.back()->at;
  // On the axis of √t the upper point lies to the right, by less than rounding.
  const double lean = (top - bottom).real() > -4 * epsilon * bottom.real() ? 1 : -1;
  const Complex aside = room * Complex(lean, -0.5);
  const Complex end = room * Complex(0.3 * lean, 1);
  Bend bend{column.lower, {bottom - end}};
  bend.points.insert(bend.points.end(), column.upper.begin(), column.upper.end());
  for (const Singularity* point : bend.points) {
    const Complex corner = point->at - double(point->side) * aside;
    if (modulus(corner - bend.corners.back()) > 0.1 * room) bend.corners.push_back(corner);
  }
  bend.corners.push_back(top + end);
  if (lean < 0) std::reverse(bend.corners.begin(), bend.corners.end());
  return bend;
}

}  // namespace

std::vector<Bend> find_bends(const std::vector<const Singularity*>& gates,
                             const Singularities& singularities) {
  std::vector<const Singularity*> branches;
  std::copy_if(
      gates.begin(), gates.end(), std::back_inserter(branches),
      [](const Singularity* own) { return own->kind == Kind::branch && own->at.real() >= 1e-9; });
  std::stable_sort(
      branches.begin(), branches.end(),
      [](const Singularity* a, const Singularity* b) { return a->at.imag() < b->at.imag(); });
  std::vector<Column> columns;
  for (const Singularity* lower : branches) {
    for (const Singularity* upper : branches) {
      const Complex rise = upper->at - lower->at;
      if (lower->side > 0 || upper->side < 0 || !(rise.imag() > steep * std::abs(rise.real())))
        continue;
      const auto has = [](const std::vector<const Singularity*>& points, const Singularity* point) {
        return std::find(points.begin(), points.end(), point) != points.end();
      };
      auto own = std::find_if(columns.begin(), columns.end(), [&](const Column& column) {
        return has(column.lower, lower) || has(column.upper, upper);
      });
      if (own == columns.end()) own = columns.emplace(own);
      if (!has(own->lower, lower)) own->lower.push_back(lower);
      if (!has(own->upper, upper)) own->upper.push_back(upper);
    }
  }
  std::vector<Bend> bends;
  bends.reserve(columns.size());
  for (const Column& column : columns) bends.push_back(bend_round(column, singularities));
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
