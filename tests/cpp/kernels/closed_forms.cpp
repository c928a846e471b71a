// Every closed form against quadrature, which knows only the kernel's values.
#include <doctest/doctest.h>

#include <random>

#include "secondsheet.hpp"
#include "secondsheet/kernels/yukawa.hpp"

using namespace secondsheet;

namespace {

std::vector<std::shared_ptr<const Kernel>> kernels() {
  return {std::make_shared<Yukawa>(0.7), monopole_kernel(0.7, 2), gaussian_kernel(0.8),
          pole_kernel({{0.7, 0.5, -1}, {3, 2}})};
}

}  // namespace

TEST_CASE("the harmonics in closed form are those from quadrature") {
  constexpr int count = 72;
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const auto& kernel : kernels()) {
    for (const double height : {0.0, 0.3}) {
      for (const Degrees degrees : {Degrees{0, 1, 9}, Degrees{3, 2, 20}}) {
        const auto draw = [&] {
          return Complex(std::exp(4 * uniform(random)), height * uniform(random));
        };
        SplitArray inner(count), closed(count * degrees.count), summed(count * degrees.count);
        const RadiusPairs pairs{{draw(), draw(), draw(), draw()}, inner.view(), count, height == 0};
        for (int i = 0; i < count; ++i) inner.set(i, i % 5 == 0 ? pairs.outer_at(i) : draw());
        kernel->harmonics(pairs, degrees, 34, closed.view());
        kernel->Kernel::harmonics(pairs, degrees, 34, summed.view());
        for (int at = 0; at < count * degrees.count; ++at) {
          // In units of the harmonics of a simple pole.
          const double unit =
              1 / (1 + std::norm(pairs.outer_at(at % count)) + std::norm(inner[at % count]));
          CHECK(std::abs(closed[at] - summed[at]) < 1e-11 * unit);
        }
      }
    }
  }
}

TEST_CASE("quadrature keeps the digits of harmonics that are tiny") {
  const Yukawa kernel(0.7);
  SplitArray inner(4), closed(4 * 24), summed(4 * 24);
  for (int i = 0; i < 4; ++i) inner.set(i, Complex(0, 0.3 * std::pow(0.05, i)));
  const RadiusPairs pairs{{Complex(0.5, 0.3)}, inner.view(), 4, false};
  kernel.harmonics(pairs, {0, 1, 24}, 25, closed.view());
  kernel.Kernel::harmonics(pairs, {0, 1, 24}, 25, summed.view());
  for (int at = 0; at < 4 * 24; ++at) CHECK(std::abs(summed[at] / closed[at] - 1.0) < 1e-10);
}

TEST_CASE("the partial waves in closed form are those from quadrature, on the left-hand cut too") {
  const double gap = 0;
  const double sine = 1;
  for (const auto& kernel : kernels()) {
    for (const int l : {0, 1, 4}) {
      for (const Complex slope :
           {Complex(0.3), {40, 0}, {1, -2}, {-0.6, -1e-100}, {-0.6, 1e-100}}) {
        const Estimate closed = kernel->partial_wave(l, 0.1, slope);
        const Estimate summed = kernel->Kernel::partial_wave(l, 0.1, slope);
        CHECK(std::abs(closed.value - summed.value) <= closed.error + summed.error);
        CHECK(summed.error < 1e-12);
        SplitArray batch(1);
        kernel->partial_waves(l, {0.1, slope, &gap, &sine, 1}, 30, batch.view());
        CHECK(std::abs(batch[0] - closed.value) < 1e-11);
      }
    }
  }
}

TEST_CASE("quadrature refuses a pair of radii whose angular integral has passed a singularity") {
  SplitArray inner(4), result(4);
  for (int i = 0; i < 4; ++i) inner.set(i, Complex(0.1, 1));
  const RadiusPairs pairs{{Complex(0.3, -0.1)}, inner.view(), 4, false};
  CHECK_THROWS_AS(Yukawa(0.2).Kernel::harmonics(pairs, {0, 1, 1}, 20, result.view()), Inaccessible);
}
