#include "secondsheet/propagators/dressed/solution.hpp"

#include <algorithm>
#include <optional>

namespace secondsheet::propagators {
namespace {

constexpr double tight = 1e-14;
// At a square-root threshold the error falls only by √2 a stage, and is 2.4 times the last change.
constexpr double safety = 4;

double largest(const Pair<double>& pair) { return std::max(std::abs(pair[0]), std::abs(pair[1])); }

// Newton's method for the squared masses at p² = 0, on one stage at a time.
class Conditions {
 public:
  Conditions(const Pair<double>& masses_squared, double point, const std::function<void()>& poll)
      : target_(masses_squared), point_(point), poll_(poll) {}

  Theory meet(Theory theory, int stage) {
    double previous = infinity;
    for (int iteration = 0; iteration < 60; ++iteration) {
      const Pair<double> miss = mismatch(theory, stage);
      const double size = largest(miss);
      const bool slow = size > 0.1 * previous;
      if (size < 1e-13 || (slow && size < 1e-11)) return theory;
      if (slow || determinant() == 0) differentiate(theory, stage, miss);
      // Past the fold lies a second branch, which is not connected to the free theory.
      if (!(determinant() > 0)) break;
      const Pair<double> step{
          (jacobian_[1][1] * miss[0] - jacobian_[0][1] * miss[1]) / determinant(),
          (jacobian_[0][0] * miss[1] - jacobian_[1][0] * miss[0]) / determinant()};
      for (int field = 0; field < 2; ++field) {
        theory.origin[field] =
            std::max(theory.origin[field] - step[field], 0.25 * theory.origin[field]);
      }
      if (theory.origin[0] < 1e-9 * target_[0] || theory.origin[1] < 1e-9 * target_[1]) break;
      previous = size;
    }
    throw NoSolution("the iteration drives a squared mass negative at p² = 0");
  }

 private:
  Pair<double> mismatch(const Theory& theory, int stage) const {
    Ray ray(theory, tight, poll_);
    while (ray.stage() < stage) ray = ray.next();
    const Pair<Complex> masses = ray.mass_squared(point_);
    return {masses[0].real() / target_[0] - 1, masses[1].real() / target_[1] - 1};
  }

  void differentiate(const Theory& theory, int stage, const Pair<double>& miss) {
    for (int field = 0; field < 2; ++field) {
      Theory moved = theory;
      const double step = 1e-5 * theory.origin[field];
      moved.origin[field] += step;
      const Pair<double> other = mismatch(moved, stage);
      for (int row = 0; row < 2; ++row) jacobian_[row][field] = (other[row] - miss[row]) / step;
    }
  }

  double determinant() const {
    return jacobian_[0][0] * jacobian_[1][1] - jacobian_[0][1] * jacobian_[1][0];
  }

  Pair<double> target_;
  double point_;
  const std::function<void()>& poll_;
  Pair<Pair<double>> jacobian_{};
};

// The zero of p² + M², by Newton's method within a bracket.
Pair<Complex> find_pole(const Ray& ray) {
  double high = 0;
  double low = -infinity;
  double x = 0;
  double slope = 1;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double inverse = x + ray.mass_squared(x)[0].real();
    slope = 1 + ray.slope(x)[0].real();
    const double step = inverse / slope;
    if (std::abs(step) <= 1e-12 * std::abs(x)) return {step - x, 1 / slope};
    (inverse > 0 ? high : low) = x;
    x = x - step > low && x - step < high ? x - step : std::max(0.5 * (low + high), 2 * high);
  }
  return {-x, 1 / slope};
}

Pair<Complex> measure(const Ray& ray, Quantity quantity, Complex p_squared) {
  if (quantity == Quantity::pole) return find_pole(ray);
  Pair<Complex> values =
      quantity == Quantity::z ? ray.slope(p_squared) : ray.mass_squared(p_squared);
  for (Complex& value : values) {
    if (p_squared.imag() < 0) value = std::conj(value);
    if (p_squared.imag() == 0 && p_squared.real() >= 0) value = value.real();
    if (quantity == Quantity::inverse) value += p_squared;
    if (quantity == Quantity::z) value = 1.0 / (1.0 + value);
  }
  return values;
}

}  // namespace

Solution renormalise(double coupling, const Pair<double>& masses_squared, double point,
                     const std::function<void()>& poll) {
  Conditions conditions(masses_squared, point, poll);
  const int first = point >= 0 ? 0 : 2;
  Solution solution;
  solution[0] = conditions.meet({coupling, masses_squared}, first);
  for (int stage = first + 1; stage <= last_stage; ++stage) {
    solution = {conditions.meet(solution[0], stage), solution[0]};
    const auto& [best, before] = solution;
    const double change =
        largest({best.origin[0] / before.origin[0] - 1, best.origin[1] / before.origin[1] - 1});
    if (point >= 0 || change < 1e-10) break;
  }
  return solution;
}

Values evaluate(const Solution& solution, Quantity quantity, const std::vector<Complex>& p_squared,
                double rtol, const std::function<void()>& poll) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const std::size_t count = p_squared.size();
  Values result{std::vector<Pair<Estimate>>(count, {{{nan, infinity}, {nan, infinity}}}), {}};
  std::vector<Pair<Complex>> previous(count);
  std::vector<bool> done(count);
  std::array<std::optional<Ray>, 2> rays;

  for (int stage = 0; stage <= last_stage; ++stage) {
    if (std::all_of(done.begin(), done.end(), [](bool flag) { return flag; })) break;
    const int turn = 1 - stage % 2;
    std::optional<Ray>& kept = rays[turn];
    try {
      Ray ray = kept ? *kept : Ray(solution[turn], std::max(1e-6 * rtol, tight), poll);
      while (ray.stage() < stage) ray = ray.next();
      kept = ray;
    } catch (const NoSolution& failure) {
      result.obstacle = failure.what();
      break;
    }
    for (std::size_t i = 0; kept && i < count; ++i) {
      const Complex point = p_squared[i];
      const bool spacelike = quantity != Quantity::pole && point.imag() == 0 && point.real() >= 0;
      const int first = spacelike ? 0 : 2;
      if (done[i] || stage < first) continue;
      if (poll) poll();
      const Pair<Complex> values = measure(*kept, quantity, point);
      done[i] = stage > first;
      for (int field = 0; field < 2 && stage > first; ++field) {
        const double error = safety * std::abs(values[field] - previous[i][field]) +
                             1e-12 * (std::abs(values[field]) + solution[0].origin[field]);
        Estimate& estimate = result.estimates[i][field];
        if (error < estimate.error) estimate = {values[field], error};
        if (!spacelike && !(estimate.error <= rtol * std::abs(estimate.value))) done[i] = false;
      }
      previous[i] = values;
    }
  }
  return result;
}

}  // namespace secondsheet::propagators
