#include "secondsheet/systems/currents/shell.hpp"

#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/solvers/harmonic/angular_rule.hpp"

namespace secondsheet::currents {

Shell::Shell(ShellSizes sizes, int first_node, int first_row)
    : ShellSizes(sizes),
      node(first_node),
      start(first_row),
      z_synthesis_(static_cast<std::size_t>(z_order) * rows()),
      z_analysis_(z_synthesis_.size()) {
  const GaussRule& rule = gauss_legendre(y_order);
  for (int k = 0; k < z_order; ++k) {
    const double angle = harmonic::chebyshev_angle(k, z_order);
    const double sine = std::sin(angle);
    const double z = std::cos(angle);
    const double weight = pi / (z_order + 1) * sine * sine;
    for (int l = 0, at = 0; l <= top; ++l) {
      for (const double value : harmonic::Basis{l, 1, top + 1 - l}.values(z)) {
        z_synthesis_[k * rows() + at] = value;
        z_analysis_[at++ * z_order + k] = weight * value;
      }
    }
    for (int j = 0; j < y_order; ++j) {
      const double y = rule.nodes[j];
      directions_.push_back({{z, sine * y, sine * std::sqrt(1 - y * y)}, weight * rule.weights[j]});
    }
  }
  for (int m = 0; m < 3; ++m) {
    y_analysis_[m].resize(static_cast<std::size_t>(top + 1) * y_order);
    for (int j = 0; j < y_order; ++j) {
      const std::vector<double> own = legendre_row(m, top, rule.nodes[j]);
      y_synthesis_[m].insert(y_synthesis_[m].end(), own.begin(), own.end());
      for (int l = 0; l <= top; ++l) y_analysis_[m][l * y_order + j] = rule.weights[j] * own[l];
    }
  }
}

// Both go by way of functions of z and l, as [z][l][structure].
void Shell::synthesise(const Shapes& shapes, const Packed& harmonics, Packed& values) const {
  const int count = shapes.count();
  const int width = count * Packed::width;
  Packed between;
  between.reset(static_cast<std::size_t>(z_order) * (top + 1) * count);
  for (int l = 0; l <= top; ++l) {
    add_matrix_product(z_order, top + 1 - l, width, {&z_synthesis_[row(l, l)], rows()},
                       {harmonics.at(row(l, l) * count), width},
                       {between.at(l * count), (top + 1) * width});
  }
  values.reset(static_cast<std::size_t>(points()) * count);
  for (int k = 0; k < z_order; ++k) {
    for (int s = 0; s < count; s += per_shape) {
      const int m = shapes.turns_of(s);
      add_matrix_product(y_order, top + 1 - m, per_shape * Packed::width,
                         {&y_synthesis_[m][m], top + 1},
                         {between.at((k * (top + 1) + m) * count + s), width},
                         {values.at(k * y_order * count + s), width});
    }
  }
}

void Shell::analyse(const Shapes& shapes, const Packed& values, Packed& harmonics) const {
  const int count = shapes.count();
  const int width = count * Packed::width;
  Packed between;
  between.reset(static_cast<std::size_t>(z_order) * (top + 1) * count);
  for (int k = 0; k < z_order; ++k) {
    for (int s = 0; s < count; s += per_shape) {
      const int m = shapes.turns_of(s);
      add_matrix_product(top + 1 - m, y_order, per_shape * Packed::width,
                         {&y_analysis_[m][m * y_order], y_order},
                         {values.at(k * y_order * count + s), width},
                         {between.at((k * (top + 1) + m) * count + s), width});
    }
  }
  harmonics.reset(static_cast<std::size_t>(rows()) * count);
  for (int l = 0; l <= top; ++l) {
    add_matrix_product(top + 1 - l, z_order, width, {&z_analysis_[row(l, l) * z_order], z_order},
                       {between.at(l * count), (top + 1) * width},
                       {harmonics.at(row(l, l) * count), width});
  }
}

void propagate(const Shapes& shapes, int side, const Packed& propagator, Packed& values) {
  const int count = shapes.count();
  const std::vector<std::vector<Shapes::Product>>& rows = shapes.sides[side];
  const std::size_t points = propagator.size() / propagator_parts;
  vectorised([&] {
    for (std::size_t point = 0; point < points; ++point) {
      ComplexLanes from[max_structures];
      for (int s = 0; s < count; ++s) from[s] = values[point * count + s];
      const std::size_t own = point * propagator_parts;
      for (int s = 0; s < count; ++s) {
        ComplexLanes sum = from[s] * propagator[own];
        for (const Shapes::Product& term : rows[s]) {
          sum.add_product(propagator[own + 1 + term.generator] * broadcast(term.factor),
                          from[term.column]);
        }
        values.set(point * count + s, sum);
      }
    }
  });
}

}  // namespace secondsheet::currents
