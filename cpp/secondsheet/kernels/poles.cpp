#include "secondsheet/kernels/poles.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

Outline outline_of(const std::vector<KernelPole>& poles, bool positive) {
  Outline outline{{}, infinity, positive, true, false};
  for (const KernelPole& pole : poles) outline.masses.emplace_back(pole.mass);
  return outline;
}

// 1/(1 - h²). The offset is below rounding, and keeps a massless pole finite where R = r.
Lanes gain(const Lanes& h) { return broadcast(1.0) / (broadcast(1.0) - h * h + broadcast(1e-30)); }
ComplexLanes gain(const ComplexLanes& h) {
  const ComplexLanes square = h * h;
  const Lanes re = broadcast(1.0) - square.re;
  const Lanes scale = broadcast(1.0) / (re * re + square.im * square.im + broadcast(1e-60));
  return {re * scale, square.im * scale};
}

// ½ ∫ dy P_l(y) / (D + B (1 - y))², from the same integrals of the first power for l and l - 1.
Complex squared_wave(int l, Complex start, Complex slope, Complex own, Complex lower) {
  const Complex numerator = l == 0 ? 1.0 : double(l) * (slope * lower - (start + slope) * own);
  return numerator / (start * (start + 2.0 * slope));
}

class Poles : public Kernel {
 public:
  Poles(std::vector<KernelPole> poles, bool positive)
      : Kernel(outline_of(poles, positive)), poles_(std::move(poles)) {}

  void evaluate(std::vector<Complex>& l_squared) const override {
    for (Complex& value : l_squared) {
      Complex sum = 0;
      for (const KernelPole& pole : poles_) {
        const Complex inverse = 1.0 / (value + pole.mass * pole.mass);
        sum += inverse * (pole.simple + pole.twofold * inverse);
      }
      value = sum;
    }
  }

  void harmonics(const RadiusPairs& pairs, Degrees degrees, double /*depth*/,
                 SplitView<double> result) const override {
    SplitArray series = SplitArray::unset(2 * static_cast<std::size_t>(pairs.count));
    for (const KernelPole& pole : poles_) {
      const bool first = &pole == poles_.data();
      Yukawa::series(pole.mass, pairs, {0, 1, 1}, series.view(), series.view() + pairs.count);
      vectorised([&] {
        if (pairs.real) return add<Lanes>(pole, first, series.view(), pairs.count, degrees, result);
        add<ComplexLanes>(pole, first, series.view(), pairs.count, degrees, result);
      });
    }
  }

  [[nodiscard]] Estimate partial_wave(int l, Complex start, Complex slope) const override {
    Estimate sum{0.0, 0.0};
    for (const KernelPole& pole : poles_) {
      const Yukawa simple(pole.mass);
      const Estimate own = simple.partial_wave(l, start, slope);
      const Complex lower = simple.partial_wave(std::max(l - 1, 0), start, slope).value;
      const Complex twofold =
          pole.twofold * squared_wave(l, start + pole.mass * pole.mass, slope, own.value, lower);
      sum.value += pole.simple * own.value + twofold;
      sum.error += own.error *
                   (std::abs(pole.simple) + 4 * std::abs(twofold) / (std::abs(own.value) + 1e-300));
    }
    return sum;
  }

  void partial_waves(int l, const Lines& lines, double /*depth*/,
                     SplitView<double> result) const override {
    SplitArray own = SplitArray::unset(lines.count);
    SplitArray lower(lines.count);
    for (std::size_t k = 0; k < lines.count; ++k) result.set(k, Parts<double>{0, 0});
    for (const KernelPole& pole : poles_) {
      const double shift = pole.mass * pole.mass;
      project_reciprocals(l, lines, shift, own.view());
      if (l > 0 && pole.twofold != 0) project_reciprocals(l - 1, lines, shift, lower.view());
      for (std::size_t k = 0; k < lines.count; ++k) {
        Complex term = pole.simple * own[k];
        if (pole.twofold != 0) {
          term += pole.twofold *
                  squared_wave(l, lines.start(k) + shift, lines.slope(k), own[k], lower[k]);
        }
        result.set(k, result[k] + parts(term));
      }
    }
  }

  [[nodiscard]] double wave_cost() const override { return 2.0 * poles_.size(); }

  [[nodiscard]] std::shared_ptr<const Kernel> times_l_squared() const override {
    std::vector<KernelPole> product;
    double constant = 0;
    for (const auto [mass, simple, twofold] : poles_) {
      constant += simple;
      product.push_back({mass, twofold - simple * mass * mass, -twofold * mass * mass});
    }
    return constant == 0 ? pole_kernel(std::move(product)) : Kernel::times_l_squared();
  }

 private:
  // A double pole has the harmonics (n + 1) k_n k_0 / (1 - h²).
  template <class Entry>
  static void add(const KernelPole& pole, bool first, SplitView<const double> series, int count,
                  Degrees degrees, SplitView<double> result) {
    for (int i = 0; i < count; i += lane_count) {
      Entry value = series.get<Entry>(i);
      Entry ratio = series.get<Entry>(count + i);
      Entry twofold = value * gain(ratio) * broadcast(pole.twofold);
      for (int n = 0; n < degrees.first; ++n) value = value * ratio;
      if (degrees.step == 2) ratio = ratio * ratio;
      for (int index = 0, at = i; index < degrees.count; ++index, at += count) {
        Entry term =
            value * broadcast(pole.simple) + value * twofold * broadcast(degrees.at(index) + 1.0);
        result.set(at, first ? term : term + result.get<Entry>(at));
        value = value * ratio;
      }
    }
  }

  std::vector<KernelPole> poles_;
};

}  // namespace

std::shared_ptr<const Kernel> pole_kernel(std::vector<KernelPole> poles) {
  const auto is_valid = [](const KernelPole& pole) {
    return pole.mass > 0 || (pole.mass == 0 && pole.twofold == 0);
  };
  if (poles.empty() || !std::all_of(poles.begin(), poles.end(), is_valid)) {
    throw std::invalid_argument("a kernel needs poles of positive mass, or simple ones of none");
  }
  const bool positive = std::all_of(poles.begin(), poles.end(), [](const KernelPole& pole) {
    return pole.simple >= 0 && pole.twofold >= 0;
  });
  return std::make_shared<Poles>(std::move(poles), positive);
}

std::shared_ptr<const Kernel> monopole_kernel(double beta, double cutoff) {
  if (!(beta >= 0 && cutoff > beta)) throw std::invalid_argument("cutoff must exceed beta");
  const std::vector<KernelPole> poles{{beta, 1}, {cutoff, -1, (beta - cutoff) * (beta + cutoff)}};
  return std::make_shared<Poles>(poles, true);
}

}  // namespace secondsheet
