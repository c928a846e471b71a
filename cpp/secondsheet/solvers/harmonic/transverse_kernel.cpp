#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/solvers/harmonic/numerator.hpp"
#include "secondsheet/solvers/harmonic/product_integration.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int families = transverse_families;
constexpr double least_depth = 5;

Outline without_kink(Outline outline) {
  const auto massless = std::remove(outline.masses.begin(), outline.masses.end(), 0.0);
  outline.kinked = massless != outline.masses.end();
  outline.masses.erase(massless, outline.masses.end());
  outline.soft = true;
  return outline;
}

// The four functions of each degree, in the guise of the harmonics of a kernel.
class Combined : public Kernel {
 public:
  explicit Combined(const Kernel& scalar) : Kernel(without_kink(scalar.outline())), own_(scalar) {}

  void evaluate(std::vector<Complex>& l_squared) const override { own_.evaluate(l_squared); }

  void harmonics(const RadiusPairs& given, Degrees degrees, double depth,
                 SplitView<double> result) const override {
    const int count = given.count;
    const Complex outer = given.outer[0] + aside;
    SplitArray inner(count);
    for (int i = 0; i < count; ++i) {
      const Complex r{given.inner.re[i], given.real ? 0.0 : given.inner.im[i]};
      // Product integration takes this value out again, so it need only be cheap and finite.
      inner.set(i, outline().kinked && modulus(r - outer) < 1e-14 * modulus(r) ? 1.5 * r : r);
    }
    const int top = degrees.count / families - 1;
    SplitArray h(static_cast<std::size_t>(top + 5) * count);  // from the degree -2
    own_.harmonics({{outer, outer, outer, outer}, inner.view(), count, given.real}, {0, 1, top + 3},
                   depth, h.view() + 2 * count);
    if (given.real) {
      vectorised([&] { combine<Lanes>(broadcast(outer.real()), inner, h, top, result); });
    } else {
      vectorised([&] { combine<ComplexLanes>(broadcast(outer), inner, h, top, result); });
    }
  }

  /// Added to every outer radius, which lets the rule for a real one serve a complex one.
  Complex aside = 0;

 private:
  template <class Entry>
  static void combine(Entry outer, const SplitArray& inner, const SplitArray& h, int top,
                      SplitView<double> result) {
    const int count = static_cast<int>(inner.size());
    for (int n = 0; n <= top; ++n, result = result + families * count) {
      std::array<Lanes, 5> norms;
      for (int k = 0; k < 5; ++k) norms[k] = broadcast(2.0 / std::max(n + k - 1, 1));
      for (int i = 0; i < count; i += lane_count) {
        const auto at = [&](int k) {
          return h.view().get<Entry>((n + 2 + k) * count + i) * norms[2 + k];
        };
        Entry r = inner.view().get<Entry>(i);
        Entry own = at(0) * r * r;
        Entry below = at(-1) * outer * r;
        Entry above = at(1) * outer * r;
        result.set(plain * count + i, at(0) * outer * outer + own -
                                          above * broadcast((n + 2.0) / (n + 1)) -
                                          below * broadcast(n / (n + 1.0)));
        result.set(difference * count + i, below - above);
        result.set(from_above * count + i, at(2) * outer * outer - above - above + own);
        result.set(from_below * count + i, at(-2) * outer * outer - below - below + own);
      }
    }
  }

  const Kernel& own_;
};

int span(const std::vector<Mesh::Node>& nodes, int degree) {
  const auto has_it = [degree](const Mesh::Node& node) {
    return degree >= 0 && node.top >= degree;
  };
  return static_cast<int>(std::partition_point(nodes.begin(), nodes.end(), has_it) - nodes.begin());
}

}  // namespace

std::unique_ptr<const Kernel> transverse_functions(const Kernel& scalar) {
  return std::make_unique<const Combined>(scalar);
}

TransverseMixing::TransverseMixing(const Components& components,
                                   const std::vector<Structure>& structures,
                                   const std::array<std::vector<Monomial>, 2>& sides,
                                   const std::vector<double>& traces)
    : degrees(components.top + 1), count(components.count) {
  std::vector<Basis> bases;
  bases.reserve(structures.size());
  for (const Structure own : structures) bases.push_back({own.l, 1, components.top + 2 - own.l});
  using Place = std::pair<int, int>;  // a structure and a degree
  std::array<std::map<Place, std::vector<std::pair<Place, double>>>, 2> images;
  for (int side = 0; side < 2; ++side) {
    for (const Numerator::Entry& entry : Numerator::project(sides[side], bases)) {
      images[side][{entry.column, bases[entry.column].degree(entry.column_index)}].emplace_back(
          Place{entry.row, bases[entry.row].degree(entry.row_index)}, entry.factor.real());
    }
  }
  for (int n = 0; n <= components.top; ++n) {
    for (int s = 0; s < static_cast<int>(structures.size()); ++s) {
      if (components.find(s, n) < 0) continue;
      // All the matrices are symmetric, so the images of a component give its row.
      std::map<std::pair<TransverseFamily, int>, double> row{
          {{plain, components.find(s, n)}, traces[s]}};
      for (int side = 0; side < 2; ++side) {
        for (const auto& [middle, first] : images[side][{s, n}]) {
          for (const auto& [end, second] : images[1 - side][middle]) {
            const int column = components.find(end.first, end.second);
            if (column < 0) continue;
            const double term = -0.5 * first * second;
            row[{family_between(n, end.second), column}] += term;
            if (end.second == n)
              row[{difference, column}] += term * difference_factor(n, middle.second);
          }
        }
      }
      for (const auto& [key, factor] : row) {
        if (std::abs(factor) < 1e-12) continue;
        degrees[n].entries[key.first].push_back(
            {static_cast<int>(degrees[n].rows.size()), key.second, factor});
      }
      degrees[n].rows.push_back(components.find(s, n));
    }
  }
}

TransverseKernel::TransverseKernel(const Kernel& kernel, double strength, const Mesh& mesh,
                                   const std::vector<Mesh::Node>& outer, double depth,
                                   double plateau)
    : strength_(strength),
      stride_(padded(static_cast<int>(outer.size()))),
      tables_(outer[0].top + 1) {
  const auto is_real = [](const Mesh::Node& node) { return node.radius.imag() == 0; };
  real_ = std::all_of(outer.begin(), outer.end(), is_real) &&
          std::all_of(mesh.nodes.begin(), mesh.nodes.end(), is_real);
  for (int n = 0; n <= outer[0].top; ++n) {
    for (int family = 0; family < families; ++family) {
      Table& table = tables_[n][family];
      table.inner = span(mesh.nodes, n + degree_offsets[family]);
      table.width = padded(span(outer, n));
      table.re.assign(static_cast<std::size_t>(table.inner) * table.width, 0.0);
      if (!real_) table.im = table.re;
    }
  }
  const int count = static_cast<int>(outer.size());
  const int nodes = static_cast<int>(mesh.nodes.size());
  SplitArray inner(mesh.stride);
  for (int j = 0; j < mesh.stride; ++j) inner.set(j, mesh.nodes[std::min(j, nodes - 1)].radius);
  std::vector<int> identity(nodes);
  std::iota(identity.begin(), identity.end(), 0);
  const std::size_t room = families * tables_.size() * std::max(mesh.stride, max_panel_order);
  SplitArray centres(stride_);
  Buffer<double> depths(stride_, 0.0);
  const Combined plain_rule(kernel);
  parallel_for(count, Team::size(), [&](std::size_t i) {
    check_interrupt();
    const Complex radius = outer[i].radius;
    centres.set(i, mesh.grid.real ? radius.real() : radius);
    const double growth = std::norm((radius - centres[i]) / kernel.outline().width);
    const double spared = 2 * std::max(0.0, std::log(modulus(radius) / plateau));
    depths[i] = std::max(depth - spared, least_depth) + 2 * growth;
    const int top = outer[i].top;
    SplitArray values = SplitArray::unset(room);
    plain_rule.harmonics({{radius}, inner.view(), mesh.stride, real_}, {0, 1, families * (top + 1)},
                         depths[i], values.view());
    add(static_cast<int>(i), top, values.view(), mesh.stride, 0, nodes, mesh, identity.data());
  });
  parallel_for(mesh.grid.panels.size(), Team::size(), [&](std::size_t k) {
    const Panel& panel = mesh.grid.panels[k];
    Combined combined(kernel);
    ProductIntegrator integrator(combined, real_, true);
    SplitArray values(room);
    Buffer<double> shortfalls(stride_);
    find_shortfalls(panel, combined.outline(), {centres.view(), count, stride_, mesh.grid.real},
                    depths.data(), shortfalls.data());
    integrator.set_panel(panel);
    for (int i = 0; i < count; ++i) {
      if (combined.outline().kinked && lies_on(panel, centres[i])) shortfalls[i] = infinity;
      if (!(shortfalls[i] > 0)) continue;
      check_interrupt();
      combined.aside = outer[i].radius - centres[i];
      integrator.correct(centres[i], depths[i], shortfalls[i],
                         {0, 1, families * (outer[i].top + 1)}, values.view());
      add(i, outer[i].top, values.view(), padded(panel.order), panel.first, panel.order, mesh,
          mesh.places.data());
    }
  });
}

// Entry j of each row of `values` belongs to the node at `places[first + j]`.
void TransverseKernel::add(int outer, int top, SplitView<const double> values, int width, int first,
                           int count, const Mesh& mesh, const int* places) {
  for (int n = 0; n <= top; ++n) {
    for (Table& table : tables_[n]) {
      for (int j = 0; j < count; ++j) {
        const int node = places[first + j];
        if (node >= table.inner) continue;
        const Parts<double> entry = Parts<double>{values.re[j], real_ ? 0.0 : values.im[j]} *
                                    parts(mesh.nodes[node].weight) * strength_;
        table.re[node * table.width + outer] += entry.re;
        if (!real_) table.im[node * table.width + outer] += entry.im;
      }
      values = values + width;
    }
  }
}

SplitArray TransverseKernel::apply(const TransverseMixing& mixing, const SplitArray& x) const {
  const int stride = static_cast<int>(x.size()) / mixing.count;
  SplitArray y(static_cast<std::size_t>(mixing.count) * stride_);
  SplitArray mixed;
  SplitArray image;
  for (std::size_t n = 0; n < mixing.degrees.size(); ++n) {
    const TransverseMixing::Degree& degree = mixing.degrees[n];
    const int rows = static_cast<int>(degree.rows.size());
    const int width = tables_[n][plain].width;
    image.reset(static_cast<std::size_t>(rows) * width);
    for (int family = 0; family < families; ++family) {
      if (degree.entries[family].empty()) continue;
      const Table& table = tables_[n][family];
      const int inner = padded(table.inner);
      mixed.reset(static_cast<std::size_t>(rows) * inner);
      const SplitView<double> own = mixed.view();
      vectorised([&] {
        for (const auto [row, column, factor] : degree.entries[family]) {
          for (int j = 0; j < inner; j += lane_count) {
            ComplexLanes sum = own.lanes(row * inner + j);
            sum.add_product(broadcast(factor), x.view().lanes(column * stride + j));
            own.set(row * inner + j, sum);
          }
        }
      });
      // The imaginary parts follow the real ones, as so many more rows.
      add_matrix_product(2 * rows, table.inner, width, {own.re, inner}, {table.re.data(), width},
                         {image.view().re, width});
      if (real_) continue;
      for (int j = 0; j < rows * inner; ++j) own.set(j, Parts<double>{-own.im[j], own.re[j]});
      add_matrix_product(2 * rows, table.inner, width, {own.re, inner}, {table.im.data(), width},
                         {image.view().re, width});
    }
    for (int row = 0; row < rows; ++row) {
      std::copy_n(image.view().re + row * width, width, y.view().re + degree.rows[row] * stride_);
      std::copy_n(image.view().im + row * width, width, y.view().im + degree.rows[row] * stride_);
    }
  }
  return y;
}

std::size_t TransverseKernel::bytes() const {
  std::size_t entries = 0;
  for (const auto& degree : tables_) {
    for (const Table& table : degree) entries += table.re.size() + table.im.size();
  }
  return entries * sizeof(double);
}

}  // namespace secondsheet::harmonic
