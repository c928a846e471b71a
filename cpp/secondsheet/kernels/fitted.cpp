#include "secondsheet/kernels/fitted.hpp"

#include <algorithm>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

// What the solver adds for singularities of unknown strength, which a fit has been checked against.
constexpr double unneeded_depth = 2;

class Fitted : public Kernel {
 public:
  Fitted(std::shared_ptr<const Kernel> exact, FitRegion region, std::vector<PoleFit> fits)
      : Kernel(exact->outline()),
        exact_(std::move(exact)),
        region_(region),
        fits_(std::move(fits)) {}

  void evaluate(std::vector<Complex>& l_squared) const override { exact_->evaluate(l_squared); }

  [[nodiscard]] std::optional<std::string> obstacle(Complex from, Complex to) const override {
    return exact_->obstacle(from, to);
  }

  void harmonics(const RadiusPairs& pairs, Degrees degrees, double depth,
                 SplitView<double> result) const override {
    const double allowed = std::exp(unneeded_depth - depth);
    const auto fit = std::find_if(fits_.begin(), fits_.end(),
                                  [allowed](const PoleFit& own) { return own.error <= allowed; });
    const int count = pairs.count;
    // (R - r)², (R + r)² and Rr. The region is convex, and l² runs between the first two.
    SplitArray ends = SplitArray::unset(3 * static_cast<std::size_t>(count));
    bool inside = fit != fits_.end();
    for (int i = 0; inside && i < count; ++i) {
      const Parts<double> outer = parts(pairs.outer_at(i));
      const Parts<double> inner{pairs.inner.re[i], pairs.real ? 0.0 : pairs.inner.im[i]};
      ends.view().set(i, (outer - inner) * (outer - inner));
      ends.view().set(count + i, (outer + inner) * (outer + inner));
      ends.view().set(2 * count + i, outer * inner);
      inside = holds(outer - inner) && holds(outer + inner);
    }
    if (!inside) return exact_->harmonics(pairs, degrees, depth, result);
    std::fill_n(result.re, degrees.count * count, 0.0);
    std::fill_n(result.im, degrees.count * count, 0.0);
    SplitArray series = SplitArray::unset(2 * static_cast<std::size_t>(count));
    vectorised([&] {
      for (std::size_t j = 0; j < fit->places.size(); ++j) {
        expand(ends.view(), count, parts(fit->places[j]), series.view());
        add(series.view(), count, fit->weights[j], degrees, result);
      }
    });
  }

 private:
  [[nodiscard]] bool holds(Parts<double> l) const {
    const Parts<double> square = l * l;
    return std::abs(l.im) <= region_.height &&
           std::abs(square.im) <= region_.slope * (square.re - region_.apex);
  }

  // The first harmonic of one pole, and the factor to the next. That has a modulus below 1, since
  // the pole is not on the angular integral.
  static void expand(SplitView<const double> ends, int count, Parts<double> place,
                     SplitView<double> series) {
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < count; ++i) {
      Parts<double> minus = ends[i] - place;
      Parts<double> plus = ends[count + i] - place;
      Parts<double> mean = (plus + minus) * 0.5;
      Parts<double> root = principal_root(plus * minus);
      const double sign = std::copysign(1.0, root.re * mean.re + root.im * mean.im);
      series.set(i, mean + root * sign);
    }
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < count; ++i) {
      Parts<double> first = reciprocal(series[i]) * 2.0;
      series.set(i, first);
      series.set(count + i, first * ends[2 * count + i]);
    }
  }

  static void add(SplitView<const double> series, int count, Complex weight, Degrees degrees,
                  SplitView<double> result) {
    for (int i = 0; i < count; i += lane_count) {
      ComplexLanes value = series.lanes(i) * broadcast(weight);
      ComplexLanes ratio = series.lanes(count + i);
      for (int n = 0; n < degrees.first; ++n) value = value * ratio;
      if (degrees.step == 2) ratio = ratio * ratio;
      for (int index = 0, at = i; index < degrees.count; ++index, at += count) {
        result.set(at, result.lanes(at) + value);
        value = value * ratio;
      }
    }
  }

  std::shared_ptr<const Kernel> exact_;
  FitRegion region_;
  std::vector<PoleFit> fits_;
};

}  // namespace

std::shared_ptr<const Kernel> fitted_kernel(std::shared_ptr<const Kernel> exact, FitRegion region,
                                            std::vector<PoleFit> fits) {
  return std::make_shared<Fitted>(std::move(exact), region, std::move(fits));
}

}  // namespace secondsheet
