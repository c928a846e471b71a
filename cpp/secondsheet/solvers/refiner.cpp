#include "secondsheet/solvers/refiner.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/conjugates.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/changes.hpp"
#include "secondsheet/solvers/driven.hpp"
#include "secondsheet/solvers/eigenstates.hpp"

namespace secondsheet {
namespace {

// These were chosen for the least mean work over the models of tests/sweeps/accuracy_sweep.py.
constexpr int max_trials = 10;
constexpr int patience = 2;
constexpr double depth_step = 3;
constexpr double most_added_depth = 4;    // to a step, after a solve that missed by far
constexpr double least_depth_step = 2.5;  // two solves that are closer say too little
constexpr double first_tail_share = 0.5;  // of the tolerance, which the coarser solve may leave out
constexpr double next_tail_share = 0.05;  // the same for a finer one
constexpr double tail_gain = 0.1;         // the least from one solve to the next
constexpr double slowing = 1.15;          // harmonics fall more slowly further on
constexpr double max_work = 6e9;  // a few seconds, after which the refinement stops where it is
constexpr double search_share = 1.0 / 12;  // of that: a search can go round a point that is slow
constexpr double work_growth = 3;          // from one solve to the next, which a search allows for
constexpr double rough_margin = 3;         // by which a rough error may exceed the tolerance
// A faded sum converges only as a power near a threshold.
constexpr double faded_caution = 2.5;
constexpr double max_faded_depth = 30;
constexpr double faded_degrees_per_depth = 3;
constexpr double most_first_faded_degrees = 80;
constexpr int most_first_faded_harmonics = 60;

// As many harmonics as a solve may have, to be clearly coarser than one with `harmonics`.
int fewer(int harmonics) { return harmonics - std::max(1, 2 * harmonics / 7); }

class Refinement {
 public:
  Refinement(Discretiser& discretiser, const Request& request, const Point& point)
      : discretiser_(discretiser),
        request_(request),
        point_(point),
        limits_(discretiser.limits()),
        rule_(discretiser.error_rule()),
        budget_(request.ranking.slack > 0 && request.rtol >= 1e-3 ? search_share * max_work
                                                                  : max_work) {
    rule_.unordered = rule_.unordered || request.ranking.slack > 0;
    if (request.held != nullptr) start_ = request.held->start;
  }

  // The next solve, with its error from comparing it to the one before.
  std::optional<Trial> next(double excess);

  // For the request's variations, from the last solve.
  [[nodiscard]] std::vector<Estimate> last_changes() const {
    return changes(*last_, request_, solutions_, last_tolerance_);
  }

 private:
  [[nodiscard]] double allowed(const Reading& reading) const {
    return Tolerance{request_.rtol, request_.atol}.allowed(reading.value, reading.least_size);
  }
  [[nodiscard]] double tolerance(const Pass& pass) const;
  [[nodiscard]] int harmonics_for(const Pass& pass, double goal) const;
  [[nodiscard]] Resolution after(const Pass& pass, double excess) const;
  [[nodiscard]] std::optional<Trial> rough_trial(const Pass& pass) const;
  Readings read(const Discretisation& discretisation, double tolerance);
  Pass solve_at(Resolution resolution);
  Pass first_pass();
  Pass faded_pass(const Pass& plain, Fading fading);

  Discretiser& discretiser_;
  const Request& request_;
  const Point& point_;
  Limits limits_;
  ErrorRule rule_;
  double budget_;
  double work_ = 0;
  double last_work_ = 0;
  int trials_ = 0;
  std::optional<Start> start_;
  std::optional<Pass> coarse_;
  // These are kept only if there are variations.
  std::unique_ptr<Discretisation> last_;
  std::vector<SplitArray> solutions_;
  double last_tolerance_ = 0;
};

Readings Refinement::read(const Discretisation& discretisation, double tolerance) {
  if (is_off_shell(request_.observable))
    return discretisation.amplitudes(request_, point_, tolerance);
  solutions_.clear();
  last_tolerance_ = tolerance;
  const bool varied = !request_.variations.empty();
  std::vector<SplitArray>* const kept = varied ? &solutions_ : nullptr;
  if (!is_homogeneous(request_.observable))
    return on_shell_values(discretisation, request_, tolerance, start_, kept);
  const bool follows = start_.has_value();
  Readings readings = inverse_eigenvalues(
      discretisation, {request_.count, request_.ranking, tolerance, varied}, start_, kept);
  if (discretiser_.is_real() && !varied) order_conjugates(readings.values);
  // Of two solves in a row one must search, unless the caller follows a state.
  if (follows && request_.held == nullptr) start_.reset();
  return readings;
}

Pass Refinement::solve_at(Resolution resolution) {
  check_interrupt();
  std::unique_ptr<Discretisation> discretisation = discretiser_.at(resolution);
  Readings readings = read(*discretisation, std::max(std::exp(-resolution.depth - 1), 2 * epsilon));
  last_work_ = discretisation->work();
  work_ += last_work_;
  if (request_.held != nullptr) request_.held->start = start_;
  if (!request_.variations.empty()) last_ = std::move(discretisation);
  return {resolution, std::move(readings)};
}

// The relative change of the equation that every reading can bear.
double Refinement::tolerance(const Pass& pass) const {
  double smallest = 1;
  for (const Reading& reading : pass.values) {
    const double scale = reading.sensitivity();
    if (allowed(reading) < smallest * scale) smallest = allowed(reading) / scale;
  }
  return std::max(smallest, 4 * epsilon);
}

int Refinement::harmonics_for(const Pass& pass, double goal) const {
  const int present = pass.resolution.harmonics;
  if (!(pass.tail.sum > goal)) return present;
  const double more = slowing * std::log(goal / pass.tail.sum) / std::log(pass.tail.ratio);
  return present + static_cast<int>(std::ceil(std::min(more, 1e3)));
}

// Adds harmonics at the depth of `plain`, which is cheap, until the next change should be small.
Pass Refinement::faded_pass(const Pass& plain, Fading fading) {
  rule_.caution = faded_caution;
  const double depth =
      std::clamp(-std::log(tolerance(plain)) - 0.5 * depth_step, plain.resolution.depth,
                 std::max(plain.resolution.depth, limits_.fixed_depth ? 0 : max_faded_depth));
  const double degrees = std::min(faded_degrees_per_depth * depth, most_first_faded_degrees);
  const int wanted =
      fading.from > 0
          ? 7 * plain.resolution.harmonics / 5
          : std::max(static_cast<int>(degrees / fading.step) + 4,
                     std::min(3 * plain.resolution.harmonics / 2, most_first_faded_harmonics));
  Pass last = solve_at({depth, 0, std::min(wanted, fewer(limits_.harmonics)), fading.share});
  const auto excess = [&](const Pass& one, const Pass& other) {
    double most = 0;
    const Trial changes = compare(other, one, {1, rule_.unordered, 0, 1, 0});
    for (std::size_t k = 0; k < one.values.size(); ++k) {
      const Reading& own = one.values[k];
      most = std::max(most,
                      (changes.values[k].error - own.noise) / (allowed(own) + own.noise + 1e-300));
    }
    return most;
  };
  double moved = excess(last, plain);
  double fall = 0.03;  // of the change, from one round to the next
  for (int round = 0; moved * fall > 0.3 && fall < 0.3 && work_ < budget_ / 4; ++round) {
    const int harmonics = std::min(7 * last.resolution.harmonics / 5, fewer(limits_.harmonics));
    if (harmonics < 1.1 * last.resolution.harmonics) break;
    Pass next = solve_at({depth, 0, harmonics, fading.share});
    const double before = std::exchange(moved, excess(next, last));
    // The plain sum says little about how fast the faded ones converge.
    fall = round == 0 ? std::min(moved / before, 0.1) : 0.5 * moved / before;
    last = std::move(next);
  }
  return last;
}

// The change between two solves is the error of the coarser, so that must be good enough already.
Pass Refinement::first_pass() {
  Resolution start = discretiser_.first();
  const int guessed = start.harmonics;
  const int most = fewer(limits_.harmonics);
  if (request_.held != nullptr) start.harmonics += request_.held->more_harmonics;
  if (limits_.fixed_harmonics || start.harmonics > most) start.harmonics = most;
  if (limits_.fixed_depth) start.depth = 0.7 * limits_.depth;
  if (limits_.fixed_harmonics) return solve_at(start);
  for (int round = 0;; ++round) {
    Pass pass = solve_at(start);
    const int needed = harmonics_for(pass, first_tail_share * tolerance(pass));
    if (needed == pass.resolution.harmonics || start.harmonics >= most ||
        pass.resolution.harmonics < start.harmonics || work_ > budget_ / 6) {
      if (request_.held != nullptr)
        request_.held->more_harmonics = std::max(start.harmonics - guessed, 0);
      return pass;
    }
    const int present = pass.resolution.harmonics;
    const std::optional<Fading> fading = discretiser_.fading(needed);
    if (fading && present >= fading->from) return faded_pass(pass, *fading);
    // Terms that fall short a second time fall as a power.
    start.harmonics =
        std::min({std::max(needed, round > 0 ? 4 * present / 3 : 0), 5 * present / 2, most});
  }
}

// `excess` is the last error over the allowed one.
Resolution Refinement::after(const Pass& pass, double excess) const {
  const Resolution last = pass.resolution;
  Resolution next{last.depth + depth_step * rule_.effort, last.turn + 1, 4 * last.harmonics / 3 + 1,
                  last.faded};
  const double goal = tolerance(pass);
  if (last.faded > 0) {
    next.depth = std::max(
        next.depth, std::min(0.5 * depth_step - std::log(goal), last.depth + 2 * most_added_depth));
  } else {
    const double aim = std::min(tail_gain * pass.tail.sum, next_tail_share * goal);
    const int needed = pass.tail.sum < 1e-3 * goal ? last.harmonics : harmonics_for(pass, aim);
    next.harmonics = std::clamp(needed, last.harmonics + 1, 3 * last.harmonics / 2 + 1);
    // The floor that the depth sets must leave room for the change.
    const double least = rule_.effort * std::log(2 * rule_.margin / goal);
    Resolution bolder = next;
    bolder.depth += std::min(std::max(std::log(excess), least - next.depth), most_added_depth);
    if (bolder.depth > next.depth && discretiser_.affords(bolder)) next = bolder;
  }
  if (limits_.fixed_depth || next.depth > limits_.depth) next.depth = limits_.depth;
  if (limits_.fixed_harmonics || next.harmonics > limits_.harmonics)
    next.harmonics = limits_.harmonics;
  return next;
}

// With the errors that the grid aims at, if those are small enough.
std::optional<Trial> Refinement::rough_trial(const Pass& pass) const {
  if (!request_.rough || pass.resolution.faded > 0 || limits_.fixed_depth ||
      limits_.fixed_harmonics || !discretiser_.is_predictable()) {
    return std::nullopt;
  }
  Trial trial = compare(pass, pass, rule_);
  for (std::size_t k = 0; k < pass.values.size(); ++k) {
    const Reading& own = pass.values[k];
    if (!(trial.values[k].error < rough_margin * allowed(own)) || own.saturating != 0.0)
      return std::nullopt;
  }
  return trial;
}

std::optional<Trial> Refinement::next(double excess) {
  if (trials_ == 0) {
    coarse_ = first_pass();
    if (std::optional<Trial> trial = rough_trial(*coarse_)) {
      trials_ = max_trials;
      return trial;
    }
  }
  if (!coarse_ || trials_ == max_trials) return std::nullopt;
  Pass coarse = std::move(*coarse_);
  const Resolution last = coarse.resolution;
  const Resolution wanted = after(coarse, excess);
  if (trials_++ > 0 && !discretiser_.affords(wanted)) return std::nullopt;
  Pass fine = solve_at(wanted);
  const Resolution next = fine.resolution;
  // At a limit the last solve is hardly coarser, and the comparison needs one that is.
  const bool at_top = next.harmonics == limits_.harmonics;
  if ((at_top && last.harmonics > fewer(next.harmonics)) ||
      last.depth > next.depth - std::min(least_depth_step, 0.25 * last.depth)) {
    coarse = solve_at({std::min(last.depth, std::max(0.7 * next.depth, next.depth - depth_step)),
                       last.turn, std::min(last.harmonics, fewer(next.harmonics)), last.faded});
  }
  Trial trial = compare(coarse, fine, rule_);
  const bool exhausted = at_top && (!limits_.fixed_harmonics || next.depth == limits_.depth ||
                                    fine.tail.sum > tolerance(fine));
  coarse_ = std::move(fine);
  const double ahead = budget_ < max_work ? work_growth * last_work_ : 0;
  if (exhausted || work_ + ahead > budget_) coarse_.reset();
  return trial;
}

}  // namespace

std::vector<Estimate> solve_to_tolerance(Discretiser& discretiser, const Request& request,
                                         const Point& point) {
  Refinement refinement(discretiser, request, point);
  std::vector<Estimate> values = refine({request.rtol, request.atol}, patience,
                                        [&](double excess) { return refinement.next(excess); });
  if (request.variations.empty()) return values;
  const std::vector<Estimate> more = refinement.last_changes();
  values.insert(values.end(), more.begin(), more.end());
  return values;
}

}  // namespace secondsheet
