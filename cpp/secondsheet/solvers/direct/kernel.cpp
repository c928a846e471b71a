#include "secondsheet/solvers/direct/kernel.hpp"

#include <algorithm>

#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/direct/gathered_rule.hpp"

namespace secondsheet::direct {
namespace {

// A plain rule is tabulated once, so it is the cheaper one until it needs this many more nodes.
constexpr double max_extra_plain_nodes = 400;

// 1 - cos of the angle between two directions, without cancellation.
template <class Scalar>
Scalar gap_between(Scalar z, Scalar s, double other_z, double other_s) {
  return 0.5 * ((z - other_z) * (z - other_z) + (s - other_s) * (s - other_s));
}

}  // namespace

Kernel::Kernel(const std::vector<Term>& terms, const ZGrid& grid) : terms_(terms), grid_(grid) {}

Kernel::Table Kernel::tabulate(const std::vector<ZNode>& rule, int first_row, int rows) const {
  const std::size_t nodes = rule.size();
  Table table{first_row,
              rows,
              nodes,
              std::vector<double>(rows * nodes),
              std::vector<double>(rows * nodes),
              std::vector<double>(grid_.size() * nodes)};
  std::vector<double> values(grid_.size());
  for (std::size_t k = 0; k < nodes; ++k) {
    grid_.cardinals(rule[k].z, rule[k].s, values.data());
    for (int j = 0; j < grid_.size(); ++j)
      table.cardinals[j * nodes + k] = rule[k].weight * values[j];
    for (int i = 0; i < rows; ++i) {
      const ZNode& row = grid_.node(first_row + i);
      table.gaps[i * nodes + k] = gap_between(rule[k].z, rule[k].s, row.z, row.s);
      table.sines[i * nodes + k] = rule[k].s * row.s;
    }
  }
  return table;
}

const Kernel::Table& Kernel::plain_table(int nodes) {
  const int step = nodes <= 32 ? 4 : nodes <= 128 ? 16 : 64;
  nodes = step * ((nodes + step - 1) / step);
  auto found = plain_tables_.find(nodes);
  if (found == plain_tables_.end()) {
    found = plain_tables_.emplace(nodes, tabulate(plain_z_rule(nodes), 0, grid_.size())).first;
  }
  return found->second;
}

// The y integral has branch points where the pole meets y = ±1, at the latitudes Θ ± φ.
std::vector<ZNode> Kernel::rule_around_peak(int row, double depth) const {
  const double latitude = std::asin(grid_.node(row).z);
  const auto reflected = [](Complex point) {
    return std::abs(point.real()) <= pi / 2 ? point : std::copysign(pi, point.real()) - point;
  };
  Integrand integrand{{}, grid_.degree() + 2.0 * grid_.l() + 2, std::exp(-depth)};
  for (const Complex angle : angles_) {
    integrand.singularities.push_back(reflected(latitude + angle));
    integrand.singularities.push_back(reflected(latitude - angle));
  }
  std::vector<ZNode> rule;
  for (const RealNode node : gathered_rule(-pi / 2, pi / 2, integrand, depth)) {
    rule.push_back(z_node(node.position, node.weight));
  }
  return rule;
}

// The integrals over y and ψ, with l² = (R - r)² + 2Rr (gap + sine (1 - y)).
void Kernel::project(const Term& term, Complex outer, Complex inner,
                     const std::vector<double>& gaps, const std::vector<double>& sines,
                     double depth) {
  if (waves_.size() < gaps.size()) waves_ = SplitArray::unset(2 * gaps.size());
  const Lines lines{(outer - inner) * (outer - inner), 2.0 * outer * inner, gaps.data(),
                    sines.data(), gaps.size()};
  term.kernel->partial_waves(grid_.l(), lines, depth, waves_.view());
}

void Kernel::add(const Table& table, Complex outer, Complex inner, const Term& term, double depth,
                 Complex* result) {
  project(term, outer, inner, table.gaps, table.sines, depth);
  const int size = grid_.size();
  work_ += 40 + table.gaps.size() * (term.kernel->wave_cost() + 0.8 * grid_.l() + 0.04 * size);
  vectorised([&] {
    for (int i = 0; i < table.rows; ++i) {
      const double* real = waves_.view().re + i * table.nodes;
      const double* imag = waves_.view().im + i * table.nodes;
      const double factor = term.strength * grid_.coefficient(table.first_row + i);
      for (int j = 0; j < size; ++j) {
        const double* cardinal = table.cardinals.data() + j * table.nodes;
        double real_sum = 0;
        double imag_sum = 0;
#ifndef _MSC_VER  // MSVC needs /openmp:experimental for this, and then uses fast math in the loop
#pragma omp simd reduction(+ : real_sum, imag_sum)
#endif
        for (std::size_t k = 0; k < table.nodes; ++k) {
          real_sum += cardinal[k] * real[k];
          imag_sum += cardinal[k] * imag[k];
        }
        result[table.first_row + i + size * j] += factor * Complex(real_sum, imag_sum);
      }
    }
  });
}

// A folded L_j is even, so the exchange and its crossed partner have the same integral with it.
void Kernel::block(Complex outer, Complex inner, double depth, Complex* result) {
  std::fill_n(result, grid_.size() * grid_.size(), Complex());
  for (const Term& term : terms_) {
    term.kernel->outline().singular_angles(outer, inner, angles_);
    double decay = infinity;
    for (const Complex angle : angles_) decay = std::min(decay, angle.imag());
    if (depth < 2 * max_extra_plain_nodes * decay) {
      const int extra = static_cast<int>(0.5 * (grid_.degree() + depth / decay));
      add(plain_table(grid_.l() + std::max(grid_.degree(), extra) + 1), outer, inner, term, depth,
          result);
      continue;
    }
    for (int i = 0; i < grid_.size(); ++i) {
      const Table table = tabulate(rule_around_peak(i, depth), i, 1);
      work_ += table.nodes * (12 + 0.5 * grid_.size());
      add(table, outer, inner, term, depth, result);
    }
  }
}

std::vector<Complex> Kernel::leg(Complex outer, Complex momentum, const std::vector<ZNode>& nodes,
                                 double depth) {
  std::vector<double> gaps(nodes.size());
  std::vector<double> sines(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    gaps[k] = gap_between(nodes[k].z, nodes[k].s, 0, 1);
    sines[k] = nodes[k].s;
  }
  std::vector<Complex> values(nodes.size());
  for (const Term& term : terms_) {
    project(term, outer, momentum, gaps, sines, depth);
    for (std::size_t k = 0; k < nodes.size(); ++k) values[k] += term.strength * waves_[k];
  }
  return values;
}

Complex Kernel::leg(Complex outer, Complex momentum, Complex z, Complex s) const {
  const Complex product = 2.0 * outer * momentum;
  Complex sum = 0;
  const Complex start = (outer - momentum) * (outer - momentum) + product * gap_between(z, s, 0, 1);
  for (const Term& term : terms_) {
    sum += term.strength * term.kernel->partial_wave(grid_.l(), start, product * s).value;
  }
  return sum;
}

}  // namespace secondsheet::direct
