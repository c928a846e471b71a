#include "secondsheet/kernels/gluon.hpp"

#include <algorithm>

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet {
namespace {

using Terms = std::vector<std::pair<std::shared_ptr<const Kernel>, double>>;

constexpr double lambda_squared = 0.234 * 0.234;
constexpr double tail_strength = 8 * pi * pi * 12 / 25;
constexpr double vanishing = 45;  // exp(-this) is lost beside the tail

// The l² in the upper half plane at which the logarithm's argument has this value.
Complex where_argument_is(double value) {
  return lambda_squared * Complex(-1, std::sqrt(std::exp(2.0) - 1 - value));
}

Outline running_outline(double width) {
  const Complex pole = std::sqrt(-where_argument_is(1));
  const Complex branch = std::sqrt(-where_argument_is(0));
  return {{pole, std::conj(pole), branch, std::conj(branch)}, std::min(width, 1.0), true};
}

class RunningCoupling : public Kernel {
 public:
  RunningCoupling(double width, double constant, double linear)
      : Kernel(running_outline(width)),
        scale_(1 / (width * width)),
        constant_(constant),
        linear_(linear) {}

  void evaluate(std::vector<Complex>& l_squared) const override {
    for (Complex& s : l_squared)
      s = s.imag() == 0 && s.real() > 0 ? on_axis(s.real()) : off_axis(s);
  }

 private:
  [[nodiscard]] double on_axis(double s) const {
    const double x = 1 + s / lambda_squared;
    const double rise = s > vanishing ? 1 : s > 0.1 ? 1 - std::exp(-s) : -std::expm1(-s);
    const double tail = tail_strength * rise / (s * std::log(offset_ + x * x));
    return scale_ * s > vanishing ? tail : tail + (constant_ + linear_ * s) * std::exp(-scale_ * s);
  }

  // The logarithm is split so that its cuts run straight away from the origin.
  [[nodiscard]] Complex off_axis(Complex s) const {
    const Complex logarithm =
        2.0 + std::log(1.0 - s / branch_) + std::log(1.0 - s / std::conj(branch_));
    const Complex rise = modulus(s) < 1e-3 ? 1.0 - s / 2.0 * (1.0 - s / 3.0 * (1.0 - s / 4.0))
                                           : (1.0 - std::exp(-s)) / s;
    return tail_strength * rise / logarithm + (constant_ + linear_ * s) * std::exp(-scale_ * s);
  }

  double scale_;
  double constant_;
  double linear_;
  double offset_ = std::exp(2.0) - 1;
  Complex branch_ = where_argument_is(0);
};

void sum_of(const Terms& terms, std::vector<Complex>& values) {
  if (terms.size() == 1 && terms[0].second == 1) return terms[0].first->evaluate(values);
  const std::vector<Complex> points = std::exchange(values, std::vector<Complex>(values.size()));
  for (const auto& [kernel, weight] : terms) {
    std::vector<Complex> own = points;
    kernel->evaluate(own);
    for (std::size_t k = 0; k < own.size(); ++k) values[k] += weight * own[k];
  }
}

Outline divided_outline(const Terms& terms, double cutoff) {
  Outline outline = terms[0].first->outline();
  for (const auto& term : terms) outline.include(term.first->outline());
  outline.continued = false;
  const double scale = outline.range() > 0 ? std::pow(outline.range(), 2) : 1.0;
  std::vector<Complex> near_zero{1e-12 * scale, 1e-8 * scale};
  sum_of(terms, near_zero);
  // Unless 𝒢 vanishes as l², the pole of the transverse projector is left.
  if (modulus(near_zero[0]) > 2e-4 * modulus(near_zero[1])) outline.include({{0.0}});
  if (cutoff < infinity) outline.include({{cutoff}});
  return outline;
}

class Divided : public Kernel {
 public:
  Divided(Terms terms, double cutoff)
      : Kernel(divided_outline(terms, cutoff)),
        terms_(std::move(terms)),
        inverse_cutoff_(1 / (cutoff * cutoff)) {}

  void evaluate(std::vector<Complex>& l_squared) const override {
    thread_local std::vector<Complex> values;
    values = l_squared;
    sum_of(terms_, values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const Parts<double> s = parts(l_squared[k]);
      l_squared[k] = joined(parts(values[k]) * reciprocal(s + s * s * inverse_cutoff_));
    }
  }

  [[nodiscard]] std::optional<std::string> obstacle(Complex from, Complex to) const override {
    for (const auto& term : terms_) {
      if (std::optional<std::string> reason = term.first->obstacle(from, to)) return reason;
    }
    return Kernel::obstacle(from, to);
  }

 private:
  Terms terms_;
  double inverse_cutoff_;
};

}  // namespace

std::shared_ptr<const Kernel> running_coupling(double width, double constant, double linear) {
  return std::make_shared<RunningCoupling>(width, constant, linear);
}

std::shared_ptr<const Kernel> over_l_squared(Terms terms, double cutoff) {
  return std::make_shared<Divided>(std::move(terms), cutoff);
}

}  // namespace secondsheet
