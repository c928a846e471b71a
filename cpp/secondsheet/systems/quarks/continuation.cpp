#include "secondsheet/systems/quarks/continuation.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/systems/quarks/nearest_pole.hpp"

namespace secondsheet::quarks {
namespace {

// All in ranges of the kernel, which grows as exp(height²) above the frame.
constexpr double max_height = 4;
constexpr double patch_side = 0.5;
constexpr double widest = 9;   // no pole below `max_height` has a larger Re p
constexpr double spare = 0.9;  // poles this far past any path are listed too

int pairs_in(const std::vector<QuarkPole>& poles) {
  return static_cast<int>(std::count_if(
      poles.begin(), poles.end(), [](const QuarkPole& pole) { return pole.mass.imag() >= 0; }));
}

}  // namespace

Continuation::Continuation(ShiftedQuark frame, double range)
    : frame_(std::move(frame)),
      range_(range),
      patches_(
          [this](std::vector<Complex> p) {
            for (Complex& own : p) own *= own;
            std::vector<Patches::Values> values;
            for (const Dressing own : frame_.at(p)) values.push_back({own.a, own.b});
            return values;
          },
          patch_side * range) {
  z2 = frame_.z2().real();
  noise = frame_.noise();
  poles = poles_below(frame_.shift().imag() + 2.5 * range_);
  if (pairs_in(poles) < 2) poles = poles_below(highest());
  if (poles.empty()) throw Inaccessible("the quark has no pole within reach of double precision");
  const auto second = poles.begin() + (poles[0].mass.imag() == 0 ? 1 : 2);
  // A path round the first pole goes as far from the axis as the share is past that pole.
  const double first = poles[0].mass.real();
  reach = std::min(second < poles.end() ? second->mass.real() : infinity,
                   0.5 * (highest() - spare * range_ + first));
  known = 2 * reach - first + spare * range_;
  poles = poles_below(known);
}

double Continuation::highest() const { return frame_.shift().imag() + max_height * range_; }

double Continuation::noise_at(double height) const {
  return noise + 20 * epsilon * std::exp(std::pow((height - frame_.shift().imag()) / range_, 2));
}

Sigma Continuation::at(Complex p_squared) const {
  const Complex p = joined(principal_root(parts(p_squared)));
  auto [a, b] = patches_.at({p.real(), std::abs(p.imag())});
  if (p.imag() < 0) {
    a = std::conj(a);
    b = std::conj(b);
  }
  const Complex inverse = joined(reciprocal(parts(p_squared * a * a + b * b)));
  return {b * inverse, a * inverse};
}

// The argument principle for p²A² + B², on half of the parabola. It is -1 if a zero lies on that.
int Continuation::count_below(double height) const {
  const auto value = [&](double x) {
    const Complex p{x, height};
    const auto [a, b] = patches_.at(p);
    return (p * p * a * a + b * b);
  };
  const double end = widest * range_;
  double angle = 0;
  double step = 0.02 * range_;
  Complex last = value(0);
  for (double x = 0; x < end;) {
    const Complex next = value(x + step);
    if (modulus(next - last) > 0.5 * modulus(last)) {
      step *= 0.5;
      if (step < 1e-9 * range_) return -1;
      continue;
    }
    angle += std::arg(next / last);
    x += step;
    last = next;
    step = std::min(2 * step, 0.02 * range_);
  }
  return static_cast<int>(std::lround((std::arg(last) - angle) / pi));
}

std::optional<QuarkPole> Continuation::polish(Complex p, int sign, double height) const {
  const Complex turn{0.0, double(sign)};
  for (int step = 0; step < 40; ++step) {
    const auto [a, b] = patches_.at(p);
    const auto [da, db] = patches_.slopes_at(p);
    const Complex slope = db + turn * (a + p * da);
    const Complex change = -(b + turn * a * p) / slope;
    p += change * std::min(1.0, 0.3 * range_ / modulus(change));
    p.real(std::abs(p.real()));
    if (!(p.imag() > frame_.shift().imag() && p.imag() < height + 0.2 * range_ &&
          p.real() < widest * range_)) {
      break;
    }
    if (modulus(change) < 10 * std::max(noise_at(p.imag()) - noise, 1e-14) * modulus(p))
      return pole_at(p, sign, slope);
  }
  return std::nullopt;
}

// Newton's method starts from ever more points, until it has found as many as are counted.
std::vector<QuarkPole> Continuation::poles_below(double height) const {
  int count = count_below(height);
  if (count < 0) count = count_below(height += 1e-3 * range_);
  std::vector<QuarkPole> found;
  const double bottom = frame_.shift().imag();
  for (int density = 2; static_cast<int>(found.size()) != count; density *= 2) {
    if (density > 32) {
      throw Inaccessible("the quark's poles up to Im p = " + to_text(height) +
                         " GeV could not all be located");
    }
    const int rows = static_cast<int>(std::ceil(density * (height - bottom) / range_));
    for (int start = 0; start < rows * density * 5 * 2; ++start) {
      check_interrupt();
      const int column = start / (2 * rows);
      const Complex p{(column + 0.3) * range_ / density,
                      bottom + (height - bottom) * (start / 2 % rows + 0.5) / rows};
      const std::optional<QuarkPole> pole = polish(p, start % 2 == 0 ? 1 : -1, height);
      if (!pole || pole->mass.real() >= height) continue;
      const Complex mass = pole->mass;
      if (std::any_of(found.begin(), found.end(), [&](const QuarkPole& own) {
            return modulus(own.mass - mass) < 1e-6 * range_;
          }))
        continue;
      for (const QuarkPole& own : with_conjugate(*pole)) found.push_back(own);
      if (static_cast<int>(found.size()) == count) break;
    }
  }
  std::stable_sort(found.begin(), found.end(), [](const QuarkPole& a, const QuarkPole& b) {
    return a.mass.real() < b.mass.real();
  });
  return found;
}

std::vector<QuarkPole> Continuation::first_poles(int count) const {
  std::vector<QuarkPole> found = poles;
  if (pairs_in(found) < count) found = poles_below(highest());
  if (pairs_in(found) < count) {
    throw Inaccessible("only " + std::to_string(pairs_in(found)) +
                       " of the quark's poles are within reach of double precision; lower count");
  }
  return found;
}

}  // namespace secondsheet::quarks
