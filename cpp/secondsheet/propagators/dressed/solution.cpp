#include "secondsheet/propagators/dressed/solution.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/numerics/roots.hpp"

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
  Bracket bracket{-infinity, 0};
  double x = 0;
  double slope = 1;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double inverse = x + ray.mass_squared(x)[0].real();
    slope = 1 + ray.slope(x)[0].real();
    const double step = inverse / slope;
    if (std::abs(step) <= 1e-12 * std::abs(x)) return {step - x, 1 / slope};
    bracket.narrow(x, !(inverse > 0));
    // Until the root is bracketed, a step the wrong way doubles the distance instead.
    x = bracket.confined(x - step < bracket.high ? x - step : 2 * bracket.high);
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

// The stages, each solved when a point first asks for it. They take the two theories in turn.
class Stages {
 public:
  Stages(const Solution& solution, double tolerance, const std::function<void()>& poll)
      : solution_(solution), tolerance_(tolerance), poll_(poll) {}

  // Null past the last stage that has a solution.
  const Ray* at(int stage) {
    try {
      for (int next = static_cast<int>(rays_.size());
           obstacle.empty() && next <= std::min(stage, last_stage); ++next) {
        Ray ray = next < 2 ? Ray(solution_[1 - next], tolerance_, poll_) : rays_[next - 2];
        while (ray.stage() < next) ray = ray.next();
        rays_.push_back(std::move(ray));
      }
    } catch (const NoSolution& failure) {
      obstacle = failure.what();
    }
    return stage < static_cast<int>(rays_.size()) ? &rays_[stage] : nullptr;
  }

  std::string obstacle;

 private:
  const Solution& solution_;
  double tolerance_;
  const std::function<void()>& poll_;
  std::deque<Ray> rays_;
};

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
  Stages stages(solution, std::max(1e-6 * rtol, tight), poll);
  Values result;
  result.estimates.reserve(p_squared.size());
  for (const Complex point : p_squared) {
    if (poll) poll();
    const bool spacelike = quantity != Quantity::pole && point.imag() == 0 && point.real() >= 0;
    const int first = spacelike ? 0 : 2;
    const auto affords = [&](Resolution resolution) {
      return !(spacelike && resolution.turn > 1) && stages.at(first + resolution.turn) != nullptr;
    };
    const auto solve = [&](Resolution resolution) {
      const Pair<Complex> values = measure(*stages.at(first + resolution.turn), quantity, point);
      std::vector<Reading> readings;
      for (int field = 0; field < 2; ++field) {
        const double rounding = 1e-12 * (std::abs(values[field]) + solution[0].origin[field]);
        readings.push_back({values[field], rounding});
      }
      return readings;
    };
    // A stage aims at no particular error, so it has an infinite depth.
    const Schedule schedule{infinity, affords, false, 0, 0, safety, last_stage};
    const std::vector<Estimate> found =
        affords({infinity, 1}) ? converge({rtol}, schedule, solve) : std::vector<Estimate>{};
    const Estimate none{nan, infinity};
    result.estimates.push_back(found.empty() ? Pair<Estimate>{none, none}
                                             : Pair<Estimate>{found[0], found[1]});
  }
  result.obstacle = stages.obstacle;
  return result;
}

}  // namespace secondsheet::propagators
