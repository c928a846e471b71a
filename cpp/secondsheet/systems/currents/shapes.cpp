#include "secondsheet/systems/currents/shapes.hpp"

#include <bitset>
#include <numeric>

#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet::currents {
namespace {

using Element = Shapes::Element;
using Field = std::vector<Element>;  // at each angle of n

constexpr int directions = 8;  // of n, which average a product of three shapes exactly
constexpr unsigned blades = 16;
constexpr double rounding = 1e-12;

int grade(unsigned blade) { return static_cast<int>(std::bitset<4>(blade).count()); }

Element blade_of(unsigned bits) {
  Element own{};
  own[bits] = 1;
  return own;
}

Element times(const Element& a, const Element& b) {
  Element product{};
  for (unsigned i = 0; i < blades; ++i) {
    for (unsigned j = 0; a[i] != 0 && j < blades; ++j) {
      const int swaps = grade(i >> 1U & j) + grade(i >> 2U & j) + grade(i >> 3U & j);
      product[i ^ j] += (swaps % 2 == 0 ? 1 : -1) * a[i] * b[j];
    }
  }
  return product;
}

Element across(double angle) { return {0, std::cos(angle), std::sin(angle)}; }
double angle_at(int direction) { return 2 * pi * direction / directions; }

// γ₄, γ₃ and n̸.
Element generator(int which, int direction) {
  return which == 2 ? across(angle_at(direction)) : blade_of(which == 0 ? 8 : 4);
}

// For e across the plane they are e̸, n·e, [e̸, n̸] and 2n̸ n·e - e̸.
std::vector<Element> shapes_at(Family family, double angle) {
  if (family == Family::in_plane) return {blade_of(0), across(angle)};
  if (family == Family::pseudoscalar) return {blade_of(15), times(blade_of(15), across(angle))};
  const double own = family == Family::along_1 ? 0 : pi / 2;
  return {across(own),
          {std::sqrt(2.0) * std::cos(angle - own)},
          {0, 0, 0, std::sqrt(2.0) * std::sin(angle - own)},
          across(2 * angle - own)};
}

std::vector<Shapes::Product> products(const std::vector<Field>& all, int row, bool left) {
  std::vector<Shapes::Product> found;
  for (int column = 0; column < static_cast<int>(all.size()); ++column) {
    for (int which = 0; which < 3; ++which) {
      double sum = 0;
      for (int k = 0; k < directions; ++k) {
        const Element gamma = generator(which, k);
        const Element image = left ? times(gamma, all[column][k]) : times(all[column][k], gamma);
        sum += std::inner_product(image.begin(), image.end(), all[row][k].begin(), 0.0);
      }
      if (std::abs(sum) > rounding) found.push_back({column, which, sum / directions});
    }
  }
  return found;
}

Shapes make_shapes(Family family) {
  Shapes own{family, {0, 1}, {}, {}, {}, {}};
  if (family == Family::along_1 || family == Family::along_2) own.turns = {0, 1, 1, 2};
  for (int s = 0; s < own.count(); ++s) {
    Field& field = own.elements.emplace_back();
    for (int k = 0; k < directions; ++k) {
      Element value = shapes_at(family, angle_at(k))[s / per_shape];
      if (s / with_3 % 2 == 1) value = times(generator(1, k), value);
      field.push_back(s / with_4 % 2 == 1 ? times(generator(0, k), value) : value);
    }
    unsigned blade = 0;
    while (std::abs(field[1][blade]) < rounding) ++blade;
    const int g = grade(blade);
    own.traces.push_back((g % 2 == 0 ? 1 : -1) * (4 - 2 * g));
    own.reversals.push_back(g / 2 == 1 ? -1 : 1);
  }
  for (int side = 0; side < 2; ++side) {
    for (int row = 0; row < own.count(); ++row)
      own.sides[side].push_back(products(own.elements, row, side == 0));
  }
  return own;
}

// ∫ dy P_l'^m' P_l^m times y if the turns are equal, and else times √(1 - y²).
class Couplings {
 public:
  explicit Couplings(int top) : rule_(gauss_legendre(top + 2)) {
    for (int m = 0; m < 3; ++m) {
      for (const double y : rule_.nodes) rows_[m].push_back(legendre_row(m, top, y));
    }
  }
  [[nodiscard]] double between(int l, int m, int other_l, int other_m) const {
    double sum = 0;
    for (std::size_t j = 0; j < rule_.nodes.size(); ++j) {
      const double y = rule_.nodes[j];
      sum += rule_.weights[j] * rows_[m][j][l] * rows_[other_m][j][other_l] *
             (m == other_m ? y : std::sqrt(1 - y * y));
    }
    return sum;
  }

 private:
  const GaussRule& rule_;
  std::array<std::vector<std::vector<double>>, 3> rows_;
};

}  // namespace

const Shapes& Shapes::of(Family family) {
  static const std::array<Shapes, 4> all{
      make_shapes(Family::in_plane), make_shapes(Family::pseudoscalar),
      make_shapes(Family::along_1), make_shapes(Family::along_2)};
  return all[static_cast<int>(family)];
}

std::vector<Triple> triples(const std::array<const Shapes*, 3>& legs) {
  std::vector<Triple> found;
  for (int s = 0; s < legs[0]->count(); ++s) {
    for (int t = 0; t < legs[1]->count(); ++t) {
      std::array<double, max_structures> sums{};
      for (int k = 0; k < directions; ++k) {
        const Element pair = times(legs[0]->elements[s][k], legs[1]->elements[t][k]);
        for (int u = 0; u < legs[2]->count(); ++u)
          sums[u] +=
              std::inner_product(pair.begin(), pair.end(), legs[2]->elements[u][k].begin(), 0.0);
      }
      for (int u = 0; u < legs[2]->count(); ++u) {
        if (std::abs(sums[u]) > rounding)
          found.push_back({{s, t, u}, 4 * legs[2]->reversals[u] * sums[u] / directions});
      }
    }
  }
  return found;
}

// To the kernel, each structure with each l is a structure of definite orbital.
PlaneHarmonics::PlaneHarmonics(const Shapes& shapes, int top) {
  std::vector<Structure> structures;
  std::vector<double> traces;
  std::vector<std::vector<int>> places(top + 2, std::vector<int>(shapes.count(), -1));
  std::ptrdiff_t kept = 0;
  for (int l = 0; l <= top + 1; ++l) {
    kept = static_cast<std::ptrdiff_t>(structures.size());
    for (int s = 0; s < shapes.count() && shapes.turns_of(s) <= l; ++s) {
      places[l][s] = static_cast<int>(structures.size());
      structures.push_back({l, 0});
      traces.push_back(shapes.traces[s]);
    }
  }
  const Couplings couplings(top + 1);
  std::array<std::vector<Monomial>, 2> sides;
  const auto add_row = [&](int side, int l, int s) {
    for (const auto [column, which, factor] : shapes.sides[side][s]) {
      if (which == 0) sides[side].push_back({places[l][s], places[l][column], factor, 0, 1, 0});
      for (int from = std::abs(l - 1); which > 0 && from <= std::min(l + 1, top + 1); from += 2) {
        if (places[from][column] < 0) continue;
        const double angular =
            couplings.between(l, shapes.turns_of(s), from, shapes.turns_of(column));
        sides[side].push_back({places[l][s], places[from][column], factor * angular, 0, 0, 1});
      }
    }
  };
  for (int l = 0; l <= top + 1; ++l) {
    for (int s = 0; s < shapes.count() && places[l][s] >= 0; ++s) {
      add_row(0, l, s);
      add_row(1, l, s);
    }
  }
  const harmonic::Components components({structures.begin(), structures.begin() + kept}, top);
  mixing_ = std::make_unique<harmonic::TransverseMixing>(components, structures, sides, traces);
  places.pop_back();
  for (std::vector<int>& own : places) {
    for (int& place : own) place = place < 0 ? -1 : components.starts[place];
  }
  starts_ = std::move(places);
}

std::size_t PlaneHarmonics::bytes() const {
  std::size_t entries = 0;
  for (const auto& degree : mixing_->degrees) {
    for (const auto& family : degree.entries) entries += family.size();
  }
  return entries * sizeof(harmonic::TransverseMixing::Entry);
}

std::shared_ptr<const PlaneHarmonics> PlaneHarmonics::of(Family family, int top) {
  static Cache known(32);
  return known.get({static_cast<double>(family), static_cast<double>(top)},
                   [&] { return std::make_shared<const PlaneHarmonics>(Shapes::of(family), top); });
}

}  // namespace secondsheet::currents
