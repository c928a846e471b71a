#include "secondsheet/kernels/yukawa.hpp"

#include <algorithm>

#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

constexpr int chunk = 64;

// `expand_exchange` for a chunk of pairs at a time. `Entry` is Lanes if all radii are real.
template <class Entry>
class Expander {
 public:
  Expander(double beta, const RadiusPairs& pairs, Degrees degrees)
      : mass_squared_(beta * beta), degrees_(degrees) {
    for (int i = 0; i < std::min(chunk, pairs.count); i += lane_count) {
      SplitView<double>{outer_re_.data(), outer_im_.data()}.set(i, broadcast(pairs.outer_at(i)));
    }
  }

  void fill(SplitView<const double> inner, int count, SplitView<double> first,
            SplitView<double> factors) const {
    count = count / lane_count * lane_count;
    expand(inner, count, first, factors);
    const int degree = degrees_.first;
    const bool squared = degrees_.step == 2;
    for (int i = 0; i < count; i += lane_count) {
      Entry ratio = factors.get<Entry>(i);
      if (degree > 0) {
        Entry value = first.get<Entry>(i);
        for (int n = 0; n < degree; ++n) value = value * ratio;
        first.set(i, value);
      }
      if (squared) factors.set(i, ratio * ratio);
    }
  }

 private:
  void expand(SplitView<const double> inner, int count, SplitView<double> leading,
              SplitView<double> ratio) const {
    const double mass_squared = mass_squared_;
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

  double mass_squared_;
  Degrees degrees_;
  std::array<double, chunk> outer_re_;
  std::array<double, chunk> outer_im_;
};

template <class Entry>
void fill_series(double beta, const RadiusPairs& pairs, Degrees degrees, SplitView<double> first,
                 SplitView<double> factors) {
  vectorised([&] {
    const Expander<Entry> expander(beta, pairs, degrees);
    for (int done = 0; done < pairs.count; done += chunk) {
      expander.fill(pairs.inner + done, std::min(chunk, pairs.count - done), first + done,
                    factors + done);
    }
  });
}

template <class Entry>
void fill_harmonics(double beta, const RadiusPairs& pairs, Degrees degrees,
                    SplitView<double> result) {
  vectorised([&] {
    const Expander<Entry> expander(beta, pairs, degrees);
    std::array<double, chunk> re;
    std::array<double, chunk> im;
    const SplitView<double> factors{re.data(), im.data()};
    const int stride = pairs.count;
    for (int done = 0; done < stride; done += chunk) {
      const int count = std::min(chunk, stride - done);
      SplitView<double> row = result + done;
      expander.fill(pairs.inner + done, count, row, factors);
      for (int n = 1; n < degrees.count; ++n, row = row + stride) {
        for (int i = 0; i < count; i += lane_count) {
          row.set(stride + i, row.get<Entry>(i) * factors.get<Entry>(i));
        }
      }
    }
  });
}

}  // namespace

Yukawa::Yukawa(double beta) : Kernel({{beta}, infinity, true, true, true}), beta_(beta) {}

void Yukawa::evaluate(std::vector<Complex>& l_squared) const {
  for (Complex& value : l_squared) value = 1.0 / (value + beta_ * beta_);
}

void Yukawa::series(double beta, const RadiusPairs& pairs, Degrees degrees, SplitView<double> first,
                    SplitView<double> factors) {
  (pairs.real ? fill_series<Lanes> : fill_series<ComplexLanes>)(beta, pairs, degrees, first,
                                                                factors);
}

void Yukawa::harmonics(const RadiusPairs& pairs, Degrees degrees, double /*depth*/,
                       SplitView<double> result) const {
  (pairs.real ? fill_harmonics<Lanes> : fill_harmonics<ComplexLanes>)(beta_, pairs, degrees,
                                                                      result);
}

Estimate Yukawa::partial_wave(int l, Complex start, Complex slope) const {
  const Complex forward = start + beta_ * beta_;
  const Complex value = scaled_legendre_q(l, slope / forward) / forward;
  // Rounding grows towards the branch point of the logarithm.
  const double to_branch_point = modulus(1.0 + 2.0 * slope / forward);
  return {value, epsilon * std::abs(value) * (8 + 8 * l + 2 / to_branch_point)};
}

void Yukawa::partial_waves(int l, const Lines& lines, double /*depth*/,
                           SplitView<double> result) const {
  project_reciprocals(l, lines, beta_ * beta_, result);
}

}  // namespace secondsheet
