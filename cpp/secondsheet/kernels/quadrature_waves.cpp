// The partial waves of any kernel, by quadrature.
#include <algorithm>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/subdivision.hpp"

namespace secondsheet {
namespace {

constexpr int max_wave_order = 32;

// Rules for ½ ∫ dy P_l(y) along lines in l².
class WaveRules {
 public:
  WaveRules(const Kernel& kernel, int l, double depth) : kernel_(kernel), l_(l), depth_(depth) {}

  void add_line(Complex start, Complex slope) {
    // In u = 1 - y. A singularity next to the line is given room, on the side where it lies.
    const Outline& outline = kernel_.outline();
    singular_.clear();
    Complex corner = 2;
    for (const Complex mass : outline.masses) {
      if (modulus(slope) < 1e-90) break;
      const Complex u = -(start + mass * mass) / slope;
      singular_.push_back(u);
      const double room = 0.5 * std::min({u.real(), 2 - u.real(), 2.0 / (l_ + 1)});
      if (mass.imag() == 0 && std::abs(u.imag()) < 0.1 * room && u.real() < corner.real()) {
        corner = {u.real(), -std::copysign(room, u.imag())};
      }
    }
    if (outline.width < infinity && modulus(slope) > 1e-90) {
      singular_.emplace_back(-(std::max(start.real(), 0.0) + outline.width * outline.width) /
                             modulus(slope));
    }
    add_leg(start, slope, 0, corner);
    if (corner != 2.0) add_leg(start, slope, corner, 2);
    ends_.push_back(weights_.size());
  }

  // The integrals, with their errors from rounding.
  std::vector<Estimate> integrate() {
    kernel_.evaluate(l_squared_);
    std::vector<Estimate> sums;
    sums.reserve(ends_.size());
    std::size_t k = 0;
    for (const std::size_t end : ends_) {
      Estimate sum{0.0, 0.0};
      for (; k < end; ++k) {
        sum.value += weights_[k] * l_squared_[k];
        sum.error += (8 + l_) * epsilon * modulus(weights_[k] * l_squared_[k]);
      }
      sums.push_back(sum);
    }
    return sums;
  }

 private:
  void add_leg(Complex start, Complex slope, Complex from, Complex to) {
    const auto at = [&](double s) { return start + slope * (from + s * (to - from)); };
    kernel_.require_analytic(at(0), at(1));
    obstacles_.clear();
    for (const Complex u : singular_)
      obstacles_.push_back({(u - from) / (to - from), depth_, 0, 0});
    const auto complete = [&](double low, double high, double order) {
      const double smooth = kernel_.outline().order_between(at(low), at(high), depth_);
      return std::max(order, smooth) + 0.5 * l_ + 2;
    };
    intervals_.clear();
    subdivide(0, 1, obstacles_, max_wave_order + l_, complete, intervals_);
    for (const Interval& interval : intervals_) {
      const GaussRule& rule = gauss_legendre(interval.order);
      const double half = 0.5 * (interval.to - interval.from);
      for (int k = 0; k < interval.order; ++k) {
        const double s = interval.from + half * (1 + rule.nodes[k]);
        l_squared_.push_back(at(s));
        weights_.push_back(0.5 * half * rule.weights[k] * (to - from) *
                           legendre_p(l_, 1.0 - from - s * (to - from)));
      }
    }
  }

  const Kernel& kernel_;
  int l_;
  double depth_;
  std::vector<Complex> singular_;
  std::vector<Obstacle> obstacles_;
  std::vector<Interval> intervals_;
  std::vector<Complex> l_squared_;
  std::vector<Complex> weights_;
  std::vector<std::size_t> ends_;
};

}  // namespace

Estimate Kernel::partial_wave(int l, Complex start, Complex slope) const {
  std::array<Estimate, 2> found;
  for (int finer = 0; finer < 2; ++finer) {
    WaveRules rules(*this, l, rounding_depth * (1 + finer));
    rules.add_line(start, slope);
    found[finer] = rules.integrate()[0];
  }
  return {found[1].value, found[1].error + modulus(found[1].value - found[0].value)};
}

void Kernel::partial_waves(int l, const Lines& lines, double depth,
                           SplitView<double> result) const {
  WaveRules rules(*this, l, std::min(depth + 1.5 * l, rounding_depth));
  for (std::size_t k = 0; k < lines.count; ++k) rules.add_line(lines.start(k), lines.slope(k));
  const std::vector<Estimate> sums = rules.integrate();
  for (std::size_t k = 0; k < lines.count; ++k) result.set(k, parts(sums[k].value));
}

}  // namespace secondsheet
