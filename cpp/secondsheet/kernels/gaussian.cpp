#include "secondsheet/kernels/gaussian.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/bessel.hpp"

namespace secondsheet {
namespace {

constexpr double negligible_exponent = -200;

class Gaussian : public Kernel {
 public:
  explicit Gaussian(double width)
      : Kernel({{}, width, true, true, false}), scale_(1 / (width * width)) {}

  void evaluate(std::vector<Complex>& l_squared) const override {
    for (Complex& value : l_squared) value = std::exp(-scale_ * value);
  }

  // k_n = 2(n + 1) exp(-(R² + r²)/width²) I_(n+1)(y)/y with y = 2Rr/width², which has parity (-1)ⁿ.
  void harmonics(const RadiusPairs& pairs, Degrees degrees, double /*depth*/,
                 SplitView<double> result) const override {
    SplitArray bessel =
        SplitArray::unset(static_cast<std::size_t>(degrees.top() + 1) * bessel_batch);
    for (int done = 0; done < pairs.count; done += bessel_batch) {
      const int count = std::min(bessel_batch, pairs.count - done);
      std::array<Complex, bessel_batch> arguments{};
      std::array<std::array<Complex, bessel_batch>, 2> factors{};  // for even and odd n
      for (int i = 0; i < count; ++i) {
        const Complex outer = pairs.outer_at(done + i);
        const Complex inner{pairs.inner.re[done + i], pairs.real ? 0.0 : pairs.inner.im[done + i]};
        const Complex y = 2 * scale_ * outer * inner;
        const double sign = y.real() < 0 ? -1 : 1;
        const Complex exponent = -scale_ * (outer - sign * inner) * (outer - sign * inner);
        if (exponent.real() < negligible_exponent) continue;
        arguments[i] = sign * y;
        factors[0][i] = exponent.imag() == 0 ? std::exp(exponent.real()) : std::exp(exponent);
        factors[1][i] = sign * factors[0][i];
      }
      scaled_bessel_i(arguments, degrees.top(), bessel.view());
      for (int index = 0; index < degrees.count; ++index) {
        const int n = degrees.at(index);
        for (int i = 0; i < count; ++i) {
          result.set(
              index * pairs.count + done + i,
              parts(factors[n % 2][i]) * bessel.view()[n * bessel_batch + i] * (2.0 * (n + 1)));
        }
      }
    }
  }

  [[nodiscard]] Estimate partial_wave(int l, Complex start, Complex slope) const override {
    const Complex value = wave(l, start, slope);
    // On the real axis of momenta the Bessel function has no zeros, which would cost it digits.
    const double size = std::abs(slope.imag()) * scale_ > l + 1
                            ? std::abs(wave(0, start, slope.real())) / (1 + modulus(slope) * scale_)
                            : 0.0;
    const double roundings = 16 + 4 * l + 2 * scale_ * (modulus(start) + 2 * modulus(slope));
    return {value, epsilon * roundings * std::max(std::abs(value), size)};
  }

  void partial_waves(int l, const Lines& lines, double /*depth*/,
                     SplitView<double> result) const override {
    for (std::size_t k = 0; k < lines.count; ++k) {
      result.set(k, parts(wave(l, lines.start(k), lines.slope(k))));
    }
  }

  [[nodiscard]] double wave_cost() const override { return 20; }

 private:
  [[nodiscard]] Complex wave(int l, Complex start, Complex slope) const {
    const bool reversed = slope.real() < 0;
    const Complex exponent = -scale_ * (reversed ? start + 2.0 * slope : start);
    if (exponent.real() < negligible_exponent) return 0;
    return (reversed && l % 2 == 1 ? -1.0 : 1.0) * std::exp(exponent) *
           scaled_spherical_bessel_i(l, (reversed ? -scale_ : scale_) * slope);
  }

  double scale_;
};

}  // namespace

std::shared_ptr<const Kernel> gaussian_kernel(double width) {
  if (!(width > 0 && width < infinity)) throw std::invalid_argument("width must be positive");
  return std::make_shared<Gaussian>(width);
}

}  // namespace secondsheet
