// `expand_exchange` for whole arrays, as the first harmonic of a basis and the factor to the next.
#pragma once

#include <algorithm>
#include <array>

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/basis.hpp"
#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet::harmonic {

/// `Entry` is Lanes if all radii are real, which leaves the imaginary parts unset.
/// For use inside `vectorised`.
template <class Entry>
class ExchangeTerms {
 public:
  ExchangeTerms(const Exchange& exchange, const Basis& basis)
      : exchange_(exchange), basis_(basis) {}

  /// Sets R for all of the inner radii.
  void set_outer(Complex radius) {
    outer_re_.fill(radius.real());
    outer_im_.fill(radius.imag());
  }

  /// Sets R to each of four radii in turn, for four inner radii at a time.
  void set_outer(SplitView<const double> radii) {
    for (int i = 0; i < chunk; i += lane_count) {
      store(&outer_re_[i], broadcast(radii.re[i / lane_count % lane_count]));
      store(&outer_im_[i], broadcast(radii.im[i / lane_count % lane_count]));
    }
  }

  /// strength · k_l(R, r) and k_(l+step)/k_l, for `count` inner radii in whole lanes.
  void fill(SplitView<const double> inner, int count, SplitView<double> values,
            SplitView<double> steps) const {
    for (int done = 0; done < count; done += chunk) {
      expand(inner + done, std::min(chunk, count - done) / lane_count * lane_count, values + done,
             steps + done);
    }
    const int first = basis_.degree(0);
    const bool squared = basis_.step == 2;
    const Lanes strength = broadcast(exchange_.strength);
    for (int i = 0; i < count; i += lane_count) {
      Entry ratio = steps.get<Entry>(i);
      Entry value = values.get<Entry>(i) * strength;
      for (int n = 0; n < first; ++n) value = value * ratio;
      values.set(i, value);
      if (squared) steps.set(i, ratio * ratio);
    }
  }

 private:
  static constexpr int chunk = 64;

  void expand(SplitView<const double> inner, int count, SplitView<double> leading,
              SplitView<double> ratio) const {
    const double mass_squared = exchange_.beta * exchange_.beta;
    if constexpr (std::is_same_v<Entry, Lanes>) {
      SECONDSHEET_INDEPENDENT
      for (int i = 0; i < count; ++i) {
        const double outer = outer_re_[i];
        const double r = inner.re[i];
        const double plus = (outer + r) * (outer + r) + mass_squared;
        const double minus = (outer - r) * (outer - r) + mass_squared;
        const double first = 2 / (0.5 * (plus + minus) + std::sqrt(plus * minus));
        leading.re[i] = first;
        ratio.re[i] = outer * r * first;
      }
    } else {
      // One root or division a loop: in a single loop each would wait for the one before.
      const SplitView<const double> outer{outer_re_.data(), outer_im_.data()};
      std::array<double, chunk> sizes;
      std::array<double, chunk> signs;
      SECONDSHEET_INDEPENDENT
      for (int i = 0; i < count; ++i) {
        Parts<double> plus = (outer[i] + inner[i]) * (outer[i] + inner[i]);
        Parts<double> minus = (outer[i] - inner[i]) * (outer[i] - inner[i]);
        plus.re += mass_squared;
        minus.re += mass_squared;
        Parts<double> product = plus * minus;
        const double side = std::copysign(1.0, plus.im);
        signs[i] = side == std::copysign(1.0, minus.im) ? side * std::copysign(1.0, product.im) : 1;
        sizes[i] = std::sqrt(product.re * product.re + product.im * product.im);
        leading.set(i, (plus + minus) * 0.5);
        ratio.set(i, product);
      }
      // The denominator times twice the larger part of the root, which spares a division. The
      // offset, far below rounding, keeps that factor from vanishing at a branch point.
      SECONDSHEET_INDEPENDENT
      for (int i = 0; i < count; ++i) {
        Parts<double> sum = leading[i];
        Parts<double> product = ratio[i];
        const double larger =
            sizes[i] + std::abs(product.re) + 1e-36 * (sum.re * sum.re + sum.im * sum.im);
        Parts<double> root{product.re >= 0 ? larger : std::abs(product.im),
                           product.re >= 0 ? product.im : std::copysign(larger, product.im)};
        sizes[i] = std::sqrt(2 * larger);
        leading.set(i, sum * sizes[i] + root * signs[i]);
      }
      SECONDSHEET_INDEPENDENT
      for (int i = 0; i < count; ++i) {
        Parts<double> first = reciprocal(leading[i]) * (2 * sizes[i]);
        leading.set(i, first);
        ratio.set(i, outer[i] * inner[i] * first);
      }
    }
  }

  Exchange exchange_;
  Basis basis_;
  std::array<double, chunk> outer_re_;
  std::array<double, chunk> outer_im_;
};

}  // namespace secondsheet::harmonic
