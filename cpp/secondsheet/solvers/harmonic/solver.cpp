#include "secondsheet/solvers/harmonic/solver.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "secondsheet/numerics/conjugates.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/harmonic/courses.hpp"
#include "secondsheet/solvers/harmonic/eigenvalues.hpp"
#include "secondsheet/solvers/harmonic/off_shell.hpp"
#include "secondsheet/solvers/harmonic/on_shell.hpp"
#include "secondsheet/solvers/harmonic/sharing.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double max_depth = 70;
constexpr int max_passes = 10;
constexpr int patience = 2;
// The depth added for singularities that may be stronger than a pole; from
// tests/sweeps/accuracy_sweep.py.
constexpr double unknown_strength = 2.5;
constexpr double max_cancelled = 11;  // ln of the growth of the top harmonic, if no route has less
constexpr double max_kernel_growth = 100;
constexpr double max_table_entries = 3e7;  // 0.5 GB
constexpr double max_work = 6e9;  // a few seconds, after which the refinement stops where it is

struct Truncation {
  double depth;  // the radial rules aim at a relative error exp(-depth)
  int harmonics;
  double faded = 0;  // the share of the harmonics that is faded out

  [[nodiscard]] bool smooth() const { return faded > 0; }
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
  Truncation resolution;
  std::vector<Reading> values;
  Tail tail;
};

Readings observe(const Problem& problem, const System& system, const Request& request,
                 const Point& point, double tolerance, const std::optional<Start>& start) {
  if (request.observable == Observable::inverse_eigenvalues) {
    return observe_eigenvalues(problem, system, request.count, request.ranking, tolerance, start);
  }
  if (request.observable == Observable::eigenfunction) {
    return observe_eigenfunction(problem, system, request, point, tolerance);
  }
  if (is_off_shell(request.observable))
    return observe_off_shell(problem, system, request, point, tolerance);
  return observe_on_shell(problem, system, request, tolerance, start);
}

class Refinement {
 public:
  Refinement(const Equation& equation, const Outline& outline, const Request& request,
             const Point& point);

  // The next solve, with its error from comparing it to the one before.
  std::optional<Trial> next(double excess);

 private:
  [[nodiscard]] std::vector<Course> plan(const Equation& equation) const;
  [[nodiscard]] double rate() const;
  [[nodiscard]] bool is_deformed() const;
  [[nodiscard]] bool is_real() const;
  [[nodiscard]] double kernel_growth() const;
  [[nodiscard]] int max_nodes(int harmonics) const;
  [[nodiscard]] double ignored_depth() const { return 12 - std::log(request_.rtol); }
  // The depth that buys a factor e. Values at a point lack the doubled order that Gauss rules give
  // to integrals.
  [[nodiscard]] double effort() const { return is_off_shell(request_.observable) ? 1.4 : 1; }
  // A search can go round a point that is slow even for a rough value.
  [[nodiscard]] double budget() const {
    return request_.ranking.slack > 0 && request_.rtol >= 1e-3 ? max_work / 12 : max_work;
  }
  [[nodiscard]] int zeros() const {
    return is_homogeneous(request_.observable) ? request_.count - 1 : 0;
  }
  [[nodiscard]] Basis basis_of(Structure structure, int harmonics) const {
    return {structure.l, step_, harmonics, structure.parity < 0};
  }
  // That of the structure with the highest degrees, for which the grid is made.
  [[nodiscard]] Basis top_basis(int harmonics) const { return basis_of(top_, harmonics); }
  [[nodiscard]] int leading_harmonics() const;
  [[nodiscard]] Truncation first_resolution() const;
  [[nodiscard]] double allowed(const Reading& reading) const {
    return Tolerance{request_.rtol, request_.atol}.allowed(reading.value,
                                                           least_share * reading.beside);
  }
  [[nodiscard]] double tolerance(const Pass& pass) const;
  [[nodiscard]] int harmonics_for(const Pass& pass, double goal) const;
  [[nodiscard]] double change(const Pass& coarse, const Pass& fine, std::size_t k) const;
  [[nodiscard]] Trial compare(const Pass& coarse, const Pass& fine) const;
  [[nodiscard]] Truncation after(const Pass& pass, double excess) const;
  Pass solve_at(Truncation resolution);
  Pass first_pass();
  Pass faded_pass(const Pass& plain);

  const Request& request_;
  const Point& point_;
  std::optional<Equation> nearby_;
  std::vector<Course> courses_;
  Problem problem_;
  int step_;
  Structure top_;
  int planned_degree_ = 8;
  Truncation limit_{max_depth, request_.angular_nodes > 0 ? request_.angular_nodes : max_harmonics};
  double work_ = 0;
  int passes_ = 0;
  std::optional<Start> start_;
  std::optional<Pass> coarse_;
};

Refinement::Refinement(const Equation& equation, const Outline& outline, const Request& request,
                       const Point& point)
    : request_(request),
      point_(point),
      problem_{equation,
               outline,
               courses_,
               (is_homogeneous(request.observable) || is_off_shell(request.observable)) &&
                   std::any_of(equation.externals.begin(), equation.externals.end(),
                               [](const External& external) { return external.crossed; }),
               std::min(falloff_for(request), equation.falloff),
               request.observable == Observable::off_shell_vertex,
               0},
      step_(equation.structures[0].parity == 0 ? 1 : 2),
      top_(*std::max_element(
          equation.structures.begin(), equation.structures.end(),
          [](Structure a, Structure b) { return a.l + (a.parity < 0) < b.l + (b.parity < 0); })) {
  courses_ = plan(equation);
  const auto is_pinched = [](const Course& course) { return course.pinched; };
  if (request.angular_nodes == 0 && rate() > 1 &&
      std::any_of(courses_.begin(), courses_.end(), is_pinched)) {
    limit_.harmonics = static_cast<int>(
        std::min<double>(limit_.harmonics, max_cancelled / (step_ * std::log(rate()))));
  }
  // The off-shell momentum may move the route, but not a real one.
  if (!point.radii.empty() && is_deformed()) {
    throw Inaccessible("each off-shell momentum needs a path of its own at this energy");
  }
  if (request.contour || is_deformed() || point.radius.imag() != 0) return;
  nearby_ = nearby_equation(equation);
  if (!nearby_) return;
  std::vector<Course> own = std::exchange(courses_, plan(*nearby_));
  if (is_deformed()) {
    courses_ = std::move(own);
  } else {
    problem_.nearby = &*nearby_;
  }
}

std::vector<Course> Refinement::plan(const Equation& equation) const {
  std::vector<Course> courses;
  courses.reserve(equation.channels.size());
  for (int channel = 0; channel < static_cast<int>(equation.channels.size()); ++channel) {
    courses.push_back({{equation, problem_.outline, channel, top_basis(1).degree(0),
                        off_shell_radius(request_, point_)},
                       {}});
    const Singularities& own = courses.back().singularities;
    const bool open = std::all_of(own.legs.begin(), own.legs.end(), [&own](Complex leg) {
      return std::abs(leg.imag()) < 0.5 * own.outline.lightest();
    });
    courses.back().pinched =
        equation.channels.size() > 1 && open && !is_homogeneous(request_.observable)
            ? require_reach(own, ignored_depth(), max_cancelling_rate)
            : require_reach(own, ignored_depth());
  }
  plan_routes(courses, request_.contour, planned_degree_, ignored_depth());
  return courses;
}

double Refinement::rate() const {
  double rate = 0;
  for (const Course& course : courses_) rate = std::max(rate, course.route.rate);
  return rate;
}

bool Refinement::is_deformed() const {
  return std::any_of(courses_.begin(), courses_.end(),
                     [](const Course& course) { return course.route.corners.size() > 1; });
}

// Whether the operator is. A numerator may be odd in √t, and so complex at t > 0.
bool Refinement::is_real() const {
  const Complex sqrt_t = problem_.equation.channels[0].kinematics.sqrt_t;
  const bool spacelike = sqrt_t.imag() == infinitesimal && problem_.equation.numerator.empty();
  return (sqrt_t.real() == infinitesimal || spacelike) && !problem_.second_sheet && !is_deformed();
}

// ln of the factor by which a kernel like a Gaussian grows along the routes. That much cancels.
double Refinement::kernel_growth() const {
  if (!(problem_.outline.width < infinity)) return 0;
  double height = 0;
  double furthest = 0;
  for (const Course& course : courses_) {
    height = std::max(height, course.route.height());
    for (const Complex leg : course.singularities.legs)
      furthest = std::max(furthest, std::abs(leg.imag()));
  }
  const double growth = std::pow((height + std::max(height, furthest)) / problem_.outline.width, 2);
  if (problem_.outline.continued &&
      std::max(growth, std::pow(2 * furthest / problem_.outline.width, 2)) > max_kernel_growth) {
    throw Inaccessible(
        "the Gaussian grows past the range of double precision at these complex momenta; move "
        "nearer to threshold, or use a wider one");
  }
  return growth;
}

// Kernels that are stored harmonic by harmonic must fit in memory.
int Refinement::max_nodes(int harmonics) const {
  const Equation& equation = problem_.equation;
  double tables = 0;
  for (const Term& term : equation.terms) {
    if (KernelMatrix::is_tabulated(term, equation.structures.size())) {
      tables += harmonics * (equation.structures.size() > 1 ? step_ : 1);
    }
  }
  return static_cast<int>(std::min<double>(max_radial_nodes * equation.channels.size(),
                                           std::sqrt(2 * max_table_entries / (tables + 1))));
}

int Refinement::leading_harmonics() const {
  const bool winds = std::any_of(courses_.begin(), courses_.end(),
                                 [](const Course& course) { return course.route.winds; });
  // A value at a point feels a dropped term in first order, and where the terms hardly fall their
  // size is not known well enough.
  if (is_off_shell(request_.observable) || rate() > 0.9 || winds) return max_harmonics;
  // A numerator joins degrees that differ by up to four, however weak the anisotropy.
  const int joined = problem_.equation.numerator.empty() ? 0 : 4 / step_;
  if (!is_homogeneous(request_.observable)) return 1 + joined;
  // State k can lie in harmonic k. The odd ones may not mix with the even, and a kernel of
  // both signs can cancel in the first.
  return joined + request_.count + (step_ == 1 ? 1 : 0) + (problem_.outline.positive ? 0 : 2);
}

// The offsets here were chosen for the least mean work over random models: a first solve that falls
// short costs a third one.
Truncation Refinement::first_resolution() const {
  const bool homogeneous = is_homogeneous(request_.observable);
  const double wanted = -std::log(request_.rtol);
  // Degree n contributes about rate^n / n^1.7.
  const double decay = -std::log(std::clamp(rate(), 1e-3, 0.9));
  const double goal = wanted + (homogeneous ? 1.5 : 3);
  double degrees = goal / decay;
  for (int round = 0; round < 2; ++round) {
    degrees = std::max(1.0, (goal - 1.7 * std::log(degrees)) / decay);
  }
  degrees = std::min(degrees * (is_off_shell(request_.observable) ? 1.5 : 1), 36.0);
  // An s wave is typically e times as sensitive as its equation; the Born term dominates the rest.
  double depth = effort() * wanted + (!homogeneous && top_.l == 0 ? 1 : 0);
  // Of many entries, one is more sensitive than the rest.
  if (!homogeneous && courses_.size() > 2) {
    depth += std::log(courses_.size());
    degrees += 1;
  }
  if (homogeneous && request_.count > 1) {
    // Higher states have more nodes, in r and in z.
    depth += 1;
    degrees += 3 * (std::sqrt(request_.count) - 1);
  }
  if (!problem_.equation.numerator.empty()) degrees += 2;
  return {depth, std::max(3, static_cast<int>(degrees / step_ + 1))};
}

Pass Refinement::solve_at(Truncation resolution) {
  check_interrupt();
  // Whole depths and even sizes make it likely that another energy has had the same grid.
  if (problem_.nearby != nullptr && request_.radial_nodes == 0 && request_.angular_nodes == 0) {
    resolution.depth = std::ceil(resolution.depth);
    resolution.harmonics += resolution.harmonics % 2;
  }
  const Basis basis = top_basis(resolution.harmonics);
  if (!request_.contour && basis.top_degree() > planned_degree_ &&
      (rate() > 1 ||
       (basis.top_degree() > max_quick_degree && planned_degree_ <= max_quick_degree))) {
    planned_degree_ = basis.top_degree();
    std::vector<Course> replanned = courses_;
    try {
      plan_routes(replanned, std::nullopt, planned_degree_, ignored_depth());
      courses_ = std::move(replanned);
    } catch (const Inaccessible&) {
      // Routes that are better each on its own may not go together, but the first ones did.
      if (courses_.size() == 1) throw;
    }
  }
  const double growth =
      (problem_.outline.continued ? 0 : unknown_strength) +
      std::min(20.0, basis.top_degree() * std::log(std::max(rate(), 1.0)) + kernel_growth());
  Grid grid(courses_, basis, resolution.depth + growth, zeros());
  if (const int most = max_nodes(basis.size); grid.size > most) {
    resolution.depth = depth_for_nodes(courses_, basis, most, zeros()) - growth;
    grid = Grid(courses_, basis, resolution.depth + growth, zeros());
    if (grid.size > most) {
      throw Inaccessible("the singularities crowd the contour too closely for the largest grid");
    }
  }
  problem_.leading = leading_harmonics();
  std::vector<Basis> bases;
  bases.reserve(problem_.equation.structures.size());
  for (const Structure structure : problem_.equation.structures)
    bases.push_back(basis_of(structure, basis.size));
  const System system(problem_, std::move(grid), bases, resolution.depth + growth,
                      resolution.faded);
  Readings readings = observe(problem_, system, request_, point_,
                              std::max(std::exp(-resolution.depth - 1), 2 * epsilon), start_);
  if (request_.observable == Observable::inverse_eigenvalues && is_real())
    order_conjugates(readings.values);
  start_ = std::move(readings.start);
  work_ += system.work();
  const Tail tail = resolution.smooth() ? Tail{0, 0} : extrapolate(readings.profile);
  return {resolution, std::move(readings.values), tail};
}

// The relative change of the equation that every reading can bear.
double Refinement::tolerance(const Pass& pass) const {
  double smallest = 1;
  for (const Reading& reading : pass.values) {
    if (allowed(reading) < smallest * reading.scale) smallest = allowed(reading) / reading.scale;
  }
  return std::max(smallest, 4 * epsilon);
}

int Refinement::harmonics_for(const Pass& pass, double goal) const {
  const int present = pass.resolution.harmonics;
  if (!(pass.tail.sum > goal)) return present;
  const double more = 1.15 * std::log(goal / pass.tail.sum) / std::log(pass.tail.ratio);
  return present + static_cast<int>(std::ceil(std::min<double>(more, max_harmonics)));
}

// Factors of a determinant may come in any order, and of a small one only the size matters.
double Refinement::change(const Pass& coarse, const Pass& fine, std::size_t k) const {
  const Complex value = fine.values[k].value;
  if (request_.ranking.direction == 0 && is_small(1.0 / value, request_.ranking))
    return std::abs(modulus(value) - modulus(coarse.values[k].value));
  return change_of(coarse.values, fine.values, k, request_.ranking.slack > 0);
}

Trial Refinement::compare(const Pass& coarse, const Pass& fine) const {
  // Two grids can agree by accident, so the error that the finer one aims at is a floor. A grid
  // for a higher wave on shell falls short of that aim, which the Born term makes affordable.
  const double margin = is_homogeneous(request_.observable) ? 2 : 2 + 2 * top_.l;
  const double unseen = 3 * fine.tail.sum + margin * std::exp(-fine.resolution.depth / effort());
  // A faded sum has no tail to extrapolate, and near a threshold it converges only as a power.
  // The same holds far out for a function that falls as a fractional power.
  const double caution = fine.resolution.smooth() || !problem_.outline.continued ? 2.5 : 1;
  Trial trial{{}, {}, fine.resolution.depth > -std::log(epsilon)};
  trial.values.reserve(fine.values.size());
  trial.noise.reserve(fine.values.size());
  for (std::size_t k = 0; k < fine.values.size(); ++k) {
    const Reading& reading = fine.values[k];
    const double error = caution * change(coarse, fine, k) + reading.noise +
                         unseen * reading.scale + 2 * epsilon * modulus(reading.value);
    const bool blind = modulus(reading.saturating - coarse.values[k].saturating) >
                       0.5 * modulus(reading.saturating);
    trial.values.push_back({reading.value, blind && reading.saturating != 0.0 ? infinity : error});
    trial.noise.push_back(reading.noise);
    if (reading.beside > 0) {
      trial.least_sizes.resize(fine.values.size());
      trial.least_sizes[k] = least_share * reading.beside;
    }
  }
  return trial;
}

// Adds harmonics at the depth of `plain`, which is cheap, until the next change should be small.
Pass Refinement::faded_pass(const Pass& plain) {
  // Above threshold the terms turn slowly and fall by themselves, the more so at a high energy, so
  // they are better left whole for longer.
  const Channel& channel = problem_.equation.channels[0];
  const double above = channel.kinematics.sqrt_t.imag() - threshold(channel.propagators);
  const double faded = above < 0 ? 1 : above < 1.5 * problem_.outline.range() ? 0.55 : 0.3;
  const double depth =
      std::clamp(-std::log(tolerance(plain)) - 1.5, plain.resolution.depth,
                 std::max(plain.resolution.depth, request_.radial_nodes > 0 ? 0 : 30.0));
  const int wanted = std::max(static_cast<int>(std::min(3 * depth, 80.0) / step_) + 4,
                              std::min(3 * plain.resolution.harmonics / 2, 60));
  const int first = std::min(wanted, fewer(limit_.harmonics));
  Pass last = solve_at({depth, first, faded});
  const auto excess = [&](const Pass& one, const Pass& other) {
    double most = 0;
    for (std::size_t k = 0; k < one.values.size(); ++k) {
      const Reading& reading = one.values[k];
      most = std::max(most, change(other, one, k) / (allowed(reading) + reading.noise + 1e-300));
    }
    return most;
  };
  double moved = excess(last, plain);
  double fall = 0.03;
  for (int round = 0; moved * fall > 0.3 && fall < 0.3 && work_ < budget() / 4; ++round) {
    const int harmonics = std::min(7 * last.resolution.harmonics / 5, fewer(limit_.harmonics));
    if (harmonics < 1.1 * last.resolution.harmonics) break;
    Pass next = solve_at({depth, harmonics, faded});
    const double before = std::exchange(moved, excess(next, last));
    // The plain sum says little about how fast the faded ones converge.
    fall = round == 0 ? std::min(moved / before, 0.1) : 0.5 * moved / before;
    last = std::move(next);
  }
  return last;
}

// The change between two solves is the error of the coarser, so that must be good enough already.
Pass Refinement::first_pass() {
  Truncation start = first_resolution();
  if (request_.angular_nodes > 0 || start.harmonics > fewer(limit_.harmonics))
    start.harmonics = fewer(limit_.harmonics);
  if (request_.radial_nodes > 0) {
    limit_.depth =
        depth_for_nodes(courses_, top_basis(start.harmonics), request_.radial_nodes, zeros());
    start.depth = 0.7 * limit_.depth;
  }
  if (request_.angular_nodes > 0) return solve_at(start);
  for (;;) {
    Pass pass = solve_at(start);
    const int needed = harmonics_for(pass, 0.5 * tolerance(pass));
    if (needed == start.harmonics || start.harmonics >= fewer(limit_.harmonics) ||
        work_ > budget() / 6)
      return pass;
    // Along a deformed path the terms oscillate, so fading them out beats summing many. The sign of
    // a crossed exchange undoes that.
    const std::vector<Term>& terms = problem_.equation.terms;
    const bool crossed =
        std::any_of(terms.begin(), terms.end(), [](const Term& term) { return term.crossed; });
    if (needed * step_ > (rate() > 0.92 ? 48 : 120) && is_deformed() &&
        rate() > (crossed ? 0.98 : 0.85))
      return faded_pass(pass);
    start.harmonics = std::min({needed, 5 * start.harmonics / 2, fewer(limit_.harmonics)});
  }
}

// `excess` is the last error over the allowed one.
Truncation Refinement::after(const Pass& pass, double excess) const {
  const Truncation last = pass.resolution;
  Truncation next{last.depth + 3 * effort(), 4 * last.harmonics / 3 + 1, last.faded};
  if (last.smooth()) {
    next.depth = std::max(next.depth, std::min(1.5 - std::log(tolerance(pass)), last.depth + 8));
  } else {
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

std::optional<Trial> Refinement::next(double excess) {
  if (passes_ == 0) coarse_ = first_pass();
  if (!coarse_ || passes_++ == max_passes) return std::nullopt;
  Pass coarse = std::move(*coarse_);
  const Truncation last = coarse.resolution;
  Pass fine = solve_at(after(coarse, excess));
  const Truncation next = fine.resolution;
  // At a limit the last solve is hardly coarser, and the comparison needs one that is.
  const bool at_top = next.harmonics == limit_.harmonics;
  if ((at_top && last.harmonics > fewer(next.harmonics)) ||
      last.depth > next.depth - std::min(2.5, 0.25 * last.depth)) {
    coarse = solve_at({std::min(last.depth, std::max(0.7 * next.depth, next.depth - 3)),
                       std::min(last.harmonics, fewer(next.harmonics)), last.faded});
  }
  Trial trial = compare(coarse, fine);
  const bool exhausted = at_top && (request_.angular_nodes == 0 || next.depth == limit_.depth ||
                                    fine.tail.sum > tolerance(fine));
  coarse_ = std::move(fine);
  if (exhausted || work_ > budget()) coarse_.reset();
  return trial;
}

}  // namespace

std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point) {
  if (request.radial_nodes > max_radial_nodes || request.angular_nodes > max_harmonics) {
    throw std::invalid_argument(
        "the harmonic method takes at most 1200 radial_nodes and 160 angular_nodes; ask for fewer");
  }
  Refinement refinement(equation, outline, request, point);
  return refine({request.rtol, request.atol}, patience,
                [&](double excess) { return refinement.next(excess); });
}

}  // namespace secondsheet::harmonic
