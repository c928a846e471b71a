// Time per point of the core, and the kernel's two loops against this machine's measured peak.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "secondsheet.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"

using namespace secondsheet;

namespace {

template <class Work>
double seconds(const Work& work) {
  double best = infinity;
  for (int repeat = 0; repeat < 200; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

// Twelve independent chains of multiply-adds.
double peak_flops() {
  constexpr int rounds = 20000;
  volatile double sink = 0.999;
  return rounds * 12 * 2 * lane_count / seconds([&] {
           vectorised([&] {
             const Lanes factor = broadcast(sink);
             std::array<Lanes, 12> chains{};
             for (int k = 0; k < 12; ++k) chains[k] = broadcast(k + 1.0);
             for (int round = 0; round < rounds; ++round) {
               for (Lanes& chain : chains) chain = chain * factor + factor;
             }
             double sum = 0;
             for (const Lanes& chain : chains) sum += total(chain);
             sink = sum > 0 ? 0.999 : 0.998;
           });
         });
}

void kernel_against_peak(const Model& model) {
  const Equation equation = equation_of(model, kinematics_at(model, {0.2, 1.2}, true), {});
  const Outline outline = equation.outline();
  const harmonic::Singularities singularities(equation, outline, 0, 0, {});
  const harmonic::Basis basis{0, 2, 8};
  const harmonic::Grid grid({{singularities, plan_route(singularities, 14, 30)}}, basis, 40, 0);
  // Every harmonic at every node, and no product integration.
  const Buffer<double> zeros(grid.stride, 0.0);
  const harmonic::Demand all{-100, basis.size, basis.size, false, zeros, zeros};
  const harmonic::KernelMatrix kernel(equation.terms, grid, {basis}, all);
  const harmonic::Layout layout(kernel.harmonics_used(), basis.size);
  const SplitArray x(layout.size);
  SplitArray y(x.size());
  // An entry takes 70 operations to fill, three of them roots or divisions. To apply it takes 16 a
  // harmonic, and 6 more to reach the next.
  const double entries = 0.5 * grid.size * (grid.size + 1);
  const double fill = 70 * entries / seconds([&] {
                        const harmonic::KernelMatrix fresh(equation.terms, grid, {basis}, all);
                      });
  const double apply =
      (22 * basis.size - 6) * entries / seconds([&] { kernel.apply(layout, x.view(), y.view()); });
  const double peak = peak_flops();
  std::printf("peak %.1f Gflop/s; at %d nodes the fill reaches %.0f%% and the product %.0f%%\n",
              1e-9 * peak, grid.size, 100 * fill / peak, 100 * apply / peak);
}

}  // namespace

int main() {
  const Model model{{{4.0}}};
  for (const Complex sqrt_t : {Complex(0, 0.5), Complex(0.2, 1.2), Complex(0, 1.5)}) {
    const auto microseconds = [&](Observable observable) {
      return 1e6 * seconds([&] { solve(model, {observable, {3.0}}, {sqrt_t}); });
    };
    std::printf("sqrt_t = %g%+gi: f_0 %.0f us, eigenvalue %.0f us\n", sqrt_t.real(), sqrt_t.imag(),
                microseconds(Observable::partial_wave),
                microseconds(Observable::inverse_eigenvalues));
  }
  kernel_against_peak(model);
}
