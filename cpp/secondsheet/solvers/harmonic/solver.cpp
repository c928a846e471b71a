#include "secondsheet/solvers/harmonic/solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/harmonic/observables.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double max_depth = 70;
constexpr int max_passes = 10;
constexpr double max_work = 6e9;  // a few seconds, after which the refinement stops where it is

struct Resolution {
  double depth;  // the radial rules aim at a relative error exp(-depth)
  int harmonics;
  bool smooth = false;
};

// The sum of the harmonics that a solve left out, and the factor from one to the next.
struct Tail {
  double sum;
  double ratio;
};

// Fits a geometric series to the envelope of the last terms. A term can be small by accident, so
// the terms before it have their say too.
Tail extrapolate(const std::vector<double>& profile) {
  const int size = static_cast<int>(profile.size());
  const int window = std::max(1, size / 5);
  const auto envelope = [&](int back) {
    const auto end = profile.end() - back * window;
    return *std::max_element(end - window, end) + 1e-300;
  };
  Tail tail{size < 2 ? 1.0 : 0.0, 0.5};
  for (int back = 0; back < 2 && (back + 2) * window <= size; ++back) {
    const double ratio =
        std::min(std::pow(envelope(back) / envelope(back + 1), 1.0 / window), 1 - 1.0 / size);
    const double sum =
        envelope(back) * std::pow(ratio, back * window + 0.5 * (window + 1)) / (1 - ratio);
    if (back == 0 || sum > tail.sum) tail = {sum, ratio};
  }
  return tail;
}

// As many harmonics as a solve may have, to be clearly coarser than one with `harmonics`.
int fewer(int harmonics) { return harmonics - std::max(1, 2 * harmonics / 7); }

// The power of r with which the weight of the kernel's kink falls in the tail. Excited states reach
// further out.
double falloff_for(const Request& request) {
  if (request.observable == Observable::vertex || is_off_shell(request.observable)) return 4;
  return request.count > 4 ? 2 : request.count > 1 ? 3 : 5;
}

struct Pass {
  Resolution resolution;
  std::vector<Reading> values;
  Tail tail;
};

class Refinement {
 public:
  Refinement(const Model& model, const Kinematics& kinematics, const Request& request,
             const Point& point)
      : request_(request),
        point_(point),
        singularities_(
            model, kinematics, request.l + is_odd_in_z(request),
            is_off_shell(request.observable) ? std::optional(point.radius) : std::nullopt),
        problem_{model,
                 kinematics,
                 singularities_,
                 request.sheet == 2 &&
                     (is_homogeneous(request.observable) || is_off_shell(request.observable)),
                 falloff_for(request),
                 request.observable == Observable::off_shell_vertex,
                 0},
        step_(is_even_in_z(model, kinematics, request) || is_odd_in_z(request) ? 2 : 1),
        route_(request.contour ? follow_path(singularities_, *request.contour)
                               : plan_route(singularities_, planned_degree_, ignored_depth())) {}

  std::vector<Estimate> run();

 private:
  [[nodiscard]] double ignored_depth() const { return 12 - std::log(request_.rtol); }
  // The depth that buys a factor e. Values at a point lack the doubled order that Gauss rules give
  // to integrals.
  [[nodiscard]] double effort() const { return is_off_shell(request_.observable) ? 1.4 : 1; }
  [[nodiscard]] int zeros() const {
    return is_homogeneous(request_.observable) ? request_.count - 1 : 0;
  }
  [[nodiscard]] Basis basis_of(int harmonics) const {
    return {request_.l, step_, harmonics, is_odd_in_z(request_)};
  }
  [[nodiscard]] int leading_harmonics() const;
  [[nodiscard]] Resolution first_resolution() const;
  [[nodiscard]] double depth_for_nodes(int nodes, const Basis& basis) const;
  [[nodiscard]] double tolerance(const Pass& pass) const;
  [[nodiscard]] int harmonics_for(const Pass& pass, double goal) const;
  [[nodiscard]] std::vector<Estimate> compare(const Pass& coarse, const Pass& fine) const;
  [[nodiscard]] double excess_of(const std::vector<Estimate>& estimates) const;
  [[nodiscard]] Resolution after(const Pass& pass, double excess) const;
  Pass solve_at(Resolution resolution);
  Pass first_pass();

  const Request& request_;
  const Point& point_;
  Singularities singularities_;
  Problem problem_;
  int step_;
  double work_ = 0;
  std::optional<Start> start_;
  int planned_degree_ = 8;
  Route route_;
  Resolution limit_{max_depth, request_.angular_nodes > 0 ? request_.angular_nodes : max_harmonics};
};

int Refinement::leading_harmonics() const {
  // A value at a point feels a dropped term in first order, and where the terms hardly fall their
  // size is not known well enough.
  if (is_off_shell(request_.observable) || route_.rate > 0.9) return max_harmonics;
  if (!is_homogeneous(request_.observable)) return 1;
  // State k can lie in harmonic k. The odd ones may not mix with the even, and exchanges of
  // opposite signs can cancel in the first.
  return request_.count + (step_ == 1 ? 1 : 0) + (problem_.model.exchanges.size() > 1 ? 2 : 0);
}

// The offsets here were chosen for the least mean work over random models: a first solve that falls
// short costs a third one.
Resolution Refinement::first_resolution() const {
  const bool homogeneous = is_homogeneous(request_.observable);
  const double wanted = -std::log(request_.rtol);
  // Degree n contributes about rate^n / n^1.7.
  const double decay = -std::log(std::clamp(route_.rate, 1e-3, 0.9));
  const double goal = wanted + (homogeneous ? 1.5 : 3);
  double degrees = goal / decay;
  for (int round = 0; round < 2; ++round) {
    degrees = std::max(1.0, (goal - 1.7 * std::log(degrees)) / decay);
  }
  degrees = std::min(degrees * (is_off_shell(request_.observable) ? 1.5 : 1), 36.0);
  // An s wave is typically e times as sensitive as its equation; the Born term dominates the rest.
  double depth = effort() * wanted + (!homogeneous && request_.l == 0 ? 1 : 0);
  if (homogeneous && request_.count > 1) {
    // Higher states have more nodes, in r and in z.
    depth += 1;
    degrees += 3 * (std::sqrt(request_.count) - 1);
  }
  return {depth, std::max(3, static_cast<int>(degrees / step_ + 1))};
}

// The greatest depth at which the grid has at most `nodes` nodes.
double Refinement::depth_for_nodes(int nodes, const Basis& basis) const {
  double low = 1;
  double high = 10 * max_depth;
  while (high > 1.02 * low) {
    const double middle = std::sqrt(low * high);
    (Grid(singularities_, route_, basis, middle, zeros()).size > nodes ? high : low) = middle;
  }
  return low;
}

Pass Refinement::solve_at(Resolution resolution) {
  check_interrupt();
  const Basis basis = basis_of(resolution.harmonics);
  if (!request_.contour && basis.top_degree() > planned_degree_ &&
      (route_.rate > 1 ||
       (basis.top_degree() > max_quick_degree && planned_degree_ <= max_quick_degree))) {
    planned_degree_ = basis.top_degree();
    route_ = plan_route(singularities_, planned_degree_, ignored_depth());
  }
  const double growth = std::min(20.0, basis.top_degree() * std::log(std::max(route_.rate, 1.0)));
  Grid grid(singularities_, route_, basis, resolution.depth + growth, zeros());
  if (grid.size > max_radial_nodes) {
    resolution.depth = depth_for_nodes(max_radial_nodes, basis) - growth;
    grid = Grid(singularities_, route_, basis, resolution.depth + growth, zeros());
    if (grid.size > max_radial_nodes) {
      throw Inaccessible("the singularities crowd the contour too closely for the largest grid");
    }
  }
  problem_.leading = leading_harmonics();
  const System system(problem_, std::move(grid), basis, resolution.depth + growth,
                      resolution.smooth);
  Readings readings = observe(problem_, system, request_, point_,
                              std::max(std::exp(-resolution.depth - 1), 2 * epsilon), start_);
  start_ = std::move(readings.start);
  work_ += system.work();
  const Tail tail = resolution.smooth ? Tail{0, 0} : extrapolate(readings.profile);
  return {resolution, std::move(readings.values), tail};
}

// The relative change of the equation that every reading can bear.
double Refinement::tolerance(const Pass& pass) const {
  double smallest = 1;
  for (const Reading& reading : pass.values) {
    const double allowed = allowed_error(request_, reading.value);
    if (allowed < smallest * reading.scale) smallest = allowed / reading.scale;
  }
  return std::max(smallest, 4 * epsilon);
}

int Refinement::harmonics_for(const Pass& pass, double goal) const {
  const int present = pass.resolution.harmonics;
  if (!(pass.tail.sum > goal)) return present;
  const double more = 1.15 * std::log(goal / pass.tail.sum) / std::log(pass.tail.ratio);
  return present + static_cast<int>(std::ceil(std::min<double>(more, max_harmonics)));
}

std::vector<Estimate> Refinement::compare(const Pass& coarse, const Pass& fine) const {
  // Two grids can agree by accident, so the error that the finer one aims at is a floor. A grid
  // for a higher wave on shell falls short of that aim, which the Born term makes affordable.
  const double margin = is_homogeneous(request_.observable) ? 2 : 2 + 2 * request_.l;
  const double unseen = 3 * fine.tail.sum + margin * std::exp(-fine.resolution.depth / effort());
  // A faded sum has no tail to extrapolate, and near a threshold it converges only as a power.
  const double caution = fine.resolution.smooth ? 2.5 : 1;
  std::vector<Estimate> estimates;
  estimates.reserve(fine.values.size());
  for (std::size_t k = 0; k < fine.values.size(); ++k) {
    const Reading& reading = fine.values[k];
    const double error = caution * modulus(reading.value - coarse.values[k].value) + reading.noise +
                         unseen * reading.scale + 2 * epsilon * modulus(reading.value);
    estimates.push_back({reading.value, std::isnan(error) ? infinity : error});
  }
  return estimates;
}

// The largest error over the allowed one.
double Refinement::excess_of(const std::vector<Estimate>& estimates) const {
  double excess = 0;
  for (const Estimate& estimate : estimates) {
    const double ratio = estimate.error / (allowed_error(request_, estimate.value) + 1e-300);
    excess = std::max(excess, std::isnan(ratio) ? infinity : ratio);
  }
  return excess;
}

// The change between two solves is the error of the coarser, so that must be good enough already.
Pass Refinement::first_pass() {
  Resolution start = first_resolution();
  if (request_.angular_nodes > 0) start.harmonics = fewer(limit_.harmonics);
  if (request_.radial_nodes > 0) {
    limit_.depth = depth_for_nodes(request_.radial_nodes, basis_of(start.harmonics));
    start.depth = 0.7 * limit_.depth;
  }
  if (request_.angular_nodes > 0) return solve_at(start);
  for (;;) {
    Pass pass = solve_at(start);
    const int needed = harmonics_for(pass, 0.5 * tolerance(pass));
    if (needed == start.harmonics || start.harmonics >= fewer(limit_.harmonics) ||
        work_ > max_work / 6)
      return pass;
    // Along a deformed path the terms oscillate, so fading them out beats summing many.
    if (needed * step_ > 48 && route_.corners.size() > 1 && route_.rate > 0.85) {
      return solve_at(
          {start.depth, static_cast<int>(std::min(3 * start.depth, 80.0) / step_) + 4, true});
    }
    start.harmonics = std::min({needed, 5 * start.harmonics / 2, fewer(limit_.harmonics)});
  }
}

// `excess` is the last error over the allowed one.
Resolution Refinement::after(const Pass& pass, double excess) const {
  const Resolution last = pass.resolution;
  Resolution next{last.depth + 3 * effort(), 7 * last.harmonics / 5, last.smooth};
  if (!last.smooth) {
    const double goal = tolerance(pass);
    next.depth += std::min(std::log(excess), 4.0);
    next.harmonics = pass.tail.sum < 1e-3 * goal
                         ? last.harmonics
                         : harmonics_for(pass, std::min(0.1 * pass.tail.sum, 0.05 * goal));
    next.harmonics = std::clamp(next.harmonics, last.harmonics + 1, 3 * last.harmonics / 2 + 1);
  }
  if (request_.radial_nodes > 0 || next.depth > limit_.depth) next.depth = limit_.depth;
  if (request_.angular_nodes > 0 || next.harmonics > limit_.harmonics)
    next.harmonics = limit_.harmonics;
  return next;
}

std::vector<Estimate> Refinement::run() {
  Pass coarse = first_pass();
  std::vector<Estimate> best;
  double excess = 1;
  for (int passes = 0, stalls = 0; passes < max_passes && stalls < 2; ++passes) {
    const Resolution last = coarse.resolution;
    Pass fine = solve_at(after(coarse, excess));
    const Resolution next = fine.resolution;
    // At a limit the last solve is hardly coarser, and the comparison needs one that is.
    const bool at_top = next.harmonics == limit_.harmonics;
    if ((at_top && last.harmonics > fewer(next.harmonics)) ||
        last.depth > next.depth - std::min(2.5, 0.25 * last.depth)) {
      coarse = solve_at({std::min(last.depth, std::max(0.7 * next.depth, next.depth - 3)),
                         std::min(last.harmonics, fewer(next.harmonics)), last.smooth});
    }
    std::vector<Estimate> estimates = compare(coarse, fine);
    excess = excess_of(estimates);
    bool noisy = true;
    for (std::size_t k = 0; k < estimates.size(); ++k) {
      noisy = noisy && (estimates[k].error <= allowed_error(request_, estimates[k].value) ||
                        estimates[k].error < 3 * fine.values[k].noise);
    }
    // An earlier result may have looked better by accident, which a finer one shows up.
    for (std::size_t k = 0; k < best.size(); ++k) {
      const double moved = modulus(best[k].value - estimates[k].value) - fine.values[k].noise;
      if (moved > best[k].error) best[k].error = moved;
    }
    const double best_excess = best.empty() ? infinity : excess_of(best);
    stalls = excess < 0.6 * best_excess ? 0 : stalls + 1;
    if (best.empty() || excess < best_excess) best = std::move(estimates);
    const bool rounding = noisy && next.depth > -std::log(epsilon);
    const bool exhausted = at_top && (request_.angular_nodes == 0 || next.depth == limit_.depth ||
                                      fine.tail.sum > tolerance(fine));
    if (excess <= 1 || rounding || exhausted || work_ > max_work) break;
    coarse = std::move(fine);
  }
  return best;
}

}  // namespace

std::vector<Estimate> solve(const Model& model, const Kinematics& kinematics,
                            const Request& request, const Point& point) {
  if (request.radial_nodes > max_radial_nodes || request.angular_nodes > max_harmonics) {
    throw std::invalid_argument(
        "the harmonic method takes at most 1200 radial_nodes and 160 angular_nodes; ask for fewer");
  }
  return Refinement(model, kinematics, request, point).run();
}

}  // namespace secondsheet::harmonic
