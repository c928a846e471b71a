#include "secondsheet/solvers/harmonic/kernel_row.hpp"

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"
#include "secondsheet/solvers/harmonic/product_integration.hpp"

namespace secondsheet::harmonic {
namespace {

void correct(const Kernel& kernel, const Grid& grid, Degrees degrees, Complex radius, double depth,
             bool levels_off, SplitArray& table) {
  SplitArray correction(static_cast<std::size_t>(degrees.count) * max_panel_order);
  ProductIntegrator integrator(kernel, false, levels_off);
  for (const Panel& panel : grid.panels) {
    check_interrupt();
    integrator.set_panel(panel);
    integrator.correct(radius, depth, infinity, degrees, correction.view());
    for (int n = 0; n < degrees.count; ++n) {
      for (int j = 0; j < panel.order; ++j) {
        const int at = n * grid.stride + panel.first + j;
        table.set(at, table[at] + correction[n * padded(panel.order) + j]);
      }
    }
  }
}

}  // namespace

KernelRow::KernelRow(const std::vector<Term>& terms, const Grid& grid,
                     const std::vector<Basis>& bases, int channel, Complex radius, double depth,
                     bool corrected, bool levels_off)
    : entries(bases.size() * bases[0].size * grid.stride), falls(grid.stride, 0.0) {
  const int stride = grid.stride;
  const int harmonics = bases[0].size;
  const Spread spread(bases);
  const Degrees degrees = spread.covering(harmonics);
  const RadiusPairs pairs{{radius, radius, radius, radius}, grid.nodes.view(), stride, false};
  SplitArray table =
      SplitArray::unset(static_cast<std::size_t>(std::max(degrees.count, 2)) * stride);
  for (const Term& term : terms) {
    const Outline& outline = term.kernel->outline();
    Yukawa::series(outline.range(), pairs, {0, bases[0].step, 1}, table.view(),
                   table.view() + stride);
    vectorised([&] {
      for (int j = 0; j < stride; j += lane_count) {
        const ComplexLanes step = table.view().lanes(stride + j);
        const Lanes fall = step.re * step.re + step.im * step.im;
        store(&falls[j],
              larger(load(&falls[j]), outline.simple ? fall : bound_on_fall(bases[0].step, fall)));
      }
    });
    term.kernel->harmonics(pairs, degrees, depth, table.view());
    if (corrected) correct(*term.kernel, grid, degrees, radius, depth, levels_off, table);
    vectorised([&] {
      SplitView<double> row = entries.view();
      for (int s = 0; s < static_cast<int>(bases.size()); ++s) {
        for (int n = 0; n < harmonics; ++n, row = row + stride) {
          const SplitView<const double> values = table.view() + spread.place(s, n) * stride;
          for (int inner = 0, j = 0; inner < grid.channels(); ++inner) {
            const Lanes weight = broadcast(term.on(s) * term.sign(bases[s].degree(n)) *
                                           term.between(channel, inner, grid.channels()));
            for (const int end = grid.ends[inner]; j < end; j += lane_count) {
              row.set(j, row.lanes(j) + values.lanes(j) * weight);
            }
          }
        }
      }
    });
  }
}

std::vector<Complex> harmonics_on_shell(const std::vector<Basis>& bases, const OnShell& state,
                                        const std::vector<Complex>& amplitudes) {
  const Complex z = state.time == 0.0 ? 0.0 : state.time / state.radius();
  const Complex root = state.time == 0.0 ? 1.0 : state.momentum / state.radius();
  std::vector<Complex> angular;
  angular.reserve(bases.size() * bases[0].size);
  for (std::size_t s = 0; s < bases.size(); ++s) {
    for (const Complex value : bases[s].values(z, root)) angular.push_back(amplitudes[s] * value);
  }
  return angular;
}

}  // namespace secondsheet::harmonic
