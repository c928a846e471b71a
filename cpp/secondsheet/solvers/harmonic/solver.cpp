#include "secondsheet/solvers/harmonic/solver.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "secondsheet/solvers/harmonic/courses.hpp"
#include "secondsheet/solvers/harmonic/sharing.hpp"
#include "secondsheet/solvers/harmonic/sizes.hpp"
#include "secondsheet/solvers/refiner.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double max_depth = 70;
constexpr int max_even_harmonics = 256;  // of an s wave, which needs no table of their products
constexpr double max_cancelled = 11;   // ln of the growth of the top harmonic, if no route has less
constexpr double ignored_margin = 12;  // a singularity this far below the tolerance may be crossed
constexpr int first_planned_degree = 8;
constexpr int least_plain_degree = 200;  // at a high energy, the terms oscillate only past this
// With harmonics that hardly fall, or a nearly massless exchange, a grid misses what it aims at.
constexpr double max_predictable_rate = 0.95;
constexpr double least_predictable_range = 0.01;

class HarmonicDiscretiser : public Discretiser {
 public:
  HarmonicDiscretiser(const Equation& equation, const Outline& outline, const Request& request,
                      const Point& point);

  [[nodiscard]] Resolution first() const override {
    return first_resolution(problem_, request_, top_basis(1));
  }
  [[nodiscard]] Limits limits() const override;
  [[nodiscard]] std::unique_ptr<Discretisation> at(Resolution& resolution) override;
  [[nodiscard]] ErrorRule error_rule() const override;
  [[nodiscard]] bool is_real() const override;
  [[nodiscard]] bool is_predictable() const override {
    return rate_of(courses_) < max_predictable_rate && !is_pinched() &&
           problem_.outline.continued && problem_.outline.range() > least_predictable_range;
  }
  [[nodiscard]] std::optional<Fading> fading(int needed) const override;

 private:
  [[nodiscard]] std::vector<Course> plan(const Equation& equation) const;
  void share_with_cell();
  void share_with_held(Held& held);
  void replan_for(int degree);
  [[nodiscard]] bool is_deformed() const {
    return std::any_of(courses_.begin(), courses_.end(),
                       [](const Course& course) { return course.route.corners.size() > 1; });
  }
  [[nodiscard]] bool is_pinched() const {
    return std::any_of(courses_.begin(), courses_.end(),
                       [](const Course& course) { return course.pinched; });
  }
  [[nodiscard]] double ignored_depth() const { return ignored_margin - std::log(request_.rtol); }
  [[nodiscard]] int zeros() const {
    return is_homogeneous(request_.observable) ? request_.states() - 1 : 0;
  }
  [[nodiscard]] Basis basis_of(Structure structure, int harmonics) const {
    return {structure.l, step_, harmonics, structure.parity < 0};
  }
  // That of the structure with the highest degrees, for which the grid is made.
  [[nodiscard]] Basis top_basis(int harmonics) const { return basis_of(top_, harmonics); }

  const Request& request_;
  const Point& point_;
  std::optional<Equation> nearby_;
  std::shared_ptr<Anchor> anchor_;
  std::vector<Course> courses_;
  Problem problem_;
  int step_;
  Structure top_;
  int planned_degree_ = first_planned_degree;
};

HarmonicDiscretiser::HarmonicDiscretiser(const Equation& equation, const Outline& outline,
                                         const Request& request, const Point& point)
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
  // The off-shell momentum may move the route, but not a real one.
  if (!point.radii.empty() && is_deformed())
    throw Inaccessible("each off-shell momentum needs a path of its own at this energy");
  if (request.contour || point.radius.imag() != 0) return;
  if (!is_deformed()) share_with_cell();
  if (problem_.nearby == nullptr && request.held != nullptr && is_predictable())
    share_with_held(*request.held);
}

void HarmonicDiscretiser::share_with_cell() {
  nearby_ = nearby_equation(problem_.equation);
  if (!nearby_) return;
  std::vector<Course> own = std::exchange(courses_, plan(*nearby_));
  if (is_deformed()) {
    courses_ = std::move(own);
  } else {
    problem_.nearby = &*nearby_;
  }
}

void HarmonicDiscretiser::share_with_held(Held& held) {
  const auto* known = std::any_cast<std::shared_ptr<Anchor>>(&held.grid);
  if (known != nullptr && (*known)->serves(problem_.equation, courses_)) {
    anchor_ = *known;
  } else {
    anchor_ = std::make_shared<Anchor>(problem_.equation, problem_.outline, courses_);
    if (!anchor_->serves(problem_.equation, courses_)) return anchor_.reset();
    held.grid = anchor_;
  }
  courses_ = std::vector<Course>(anchor_->courses);
  problem_.nearby = &anchor_->equation;
}

std::vector<Course> HarmonicDiscretiser::plan(const Equation& equation) const {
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

// A higher degree bears less growth along a route, and needs a more thorough survey of it.
void HarmonicDiscretiser::replan_for(int degree) {
  const bool was_quick = degree > max_quick_degree && planned_degree_ <= max_quick_degree;
  if (request_.contour || anchor_ || degree <= planned_degree_ ||
      !(rate_of(courses_) > 1 || was_quick)) {
    return;
  }
  planned_degree_ = degree;
  std::vector<Course> replanned = courses_;
  try {
    plan_routes(replanned, std::nullopt, planned_degree_, ignored_depth());
    courses_ = std::move(replanned);
  } catch (const Inaccessible&) {
    // Routes that are better each on its own may not go together, but the first ones did.
    if (courses_.size() == 1) throw;
  }
}

Limits HarmonicDiscretiser::limits() const {
  Limits limits{max_depth, max_harmonics, request_.radial_nodes > 0, request_.angular_nodes > 0};
  if (limits.fixed_harmonics) {
    limits.harmonics = request_.angular_nodes;
  } else if (top_.l == 0 && step_ == 2 && !is_pinched()) {
    limits.harmonics = max_even_harmonics;
  } else if (const double rate = rate_of(courses_); rate > 1 && is_pinched()) {
    limits.harmonics = static_cast<int>(
        std::min<double>(limits.harmonics, max_cancelled / (step_ * std::log(rate))));
  }
  if (limits.fixed_depth) {
    const int harmonics = limits.fixed_harmonics ? limits.harmonics : first().harmonics;
    limits.depth = depth_for_nodes(courses_, top_basis(harmonics), request_.radial_nodes, zeros());
  }
  return limits;
}

std::unique_ptr<Discretisation> HarmonicDiscretiser::at(Resolution& resolution) {
  // Whole depths make it likely that another energy has had the same grid, and so do even sizes.
  if (problem_.nearby != nullptr && request_.radial_nodes == 0 && request_.angular_nodes == 0) {
    resolution.depth = std::ceil(resolution.depth);
    if (!anchor_) resolution.harmonics += resolution.harmonics % 2;
  }
  const Basis basis = top_basis(resolution.harmonics);
  replan_for(basis.top_degree());
  const double added = added_depth(problem_, basis);
  Grid grid(courses_, basis, resolution.depth + added, zeros());
  if (const int most = max_nodes(problem_.equation, basis); grid.size > most) {
    resolution.depth = depth_for_nodes(courses_, basis, most, zeros()) - added;
    grid = Grid(courses_, basis, resolution.depth + added, zeros());
    if (grid.size > most)
      throw Inaccessible("the singularities crowd the contour too closely for the largest grid");
  }
  problem_.full = needs_full_layout(problem_.equation) || !request_.variations.empty();
  problem_.leading = leading_harmonics(problem_, request_, step_);
  problem_.caution = caution_for(problem_);
  std::vector<Basis> bases;
  bases.reserve(problem_.equation.structures.size());
  for (const Structure structure : problem_.equation.structures)
    bases.push_back(basis_of(structure, basis.size));
  return std::make_unique<LadderOperator>(problem_, std::move(grid), bases,
                                          resolution.depth + added, resolution.faded);
}

ErrorRule HarmonicDiscretiser::error_rule() const {
  // A function that falls as a fractional power converges only as a power far out. A grid for a
  // higher wave on shell falls short of its aim, which the Born term makes affordable.
  return {problem_.outline.continued ? 1 : 2.5, false,
          is_homogeneous(request_.observable) ? 2.0 : 2.0 + 2 * least_orbital(problem_.equation),
          effort_for(request_), 0};
}

// A numerator may be odd in √t, and so complex at t > 0.
bool HarmonicDiscretiser::is_real() const {
  const Complex sqrt_t = problem_.equation.channels[0].kinematics.sqrt_t;
  const bool spacelike = sqrt_t.imag() == infinitesimal && problem_.equation.numerator.empty();
  return (sqrt_t.real() == infinitesimal || spacelike) && !problem_.second_sheet && !is_deformed();
}

// Along a deformed path the terms oscillate. The sign of a crossed exchange undoes that.
std::optional<Fading> HarmonicDiscretiser::fading(int needed) const {
  const std::vector<Term>& terms = problem_.equation.terms;
  const bool crossed =
      std::any_of(terms.begin(), terms.end(), [](const Term& term) { return term.crossed; });
  const double rate = rate_of(courses_);
  // From the inelastic phase shifts of bench/slow_corners.py.
  const double least_rate = crossed ? 0.98 : 0.85;
  const int least_degree = rate > 0.92 ? 48 : 120;
  if (needed * step_ <= least_degree || !is_deformed() || !(rate > least_rate)) return std::nullopt;
  // Above threshold the terms turn slowly and fall by themselves, the more so at a high energy, so
  // they are better left whole for longer.
  const Channel& channel = problem_.equation.channels[0];
  const double above = channel.kinematics.sqrt_t.imag() - threshold(channel.propagators);
  const double ranges = above / problem_.outline.range();
  if (ranges > 5) return Fading{0.15, step_, least_plain_degree / step_};
  return Fading{above < 0 ? 1 : ranges < 1.5 ? 0.55 : 0.3, step_};
}

}  // namespace

std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point) {
  if (request.radial_nodes > max_radial_nodes || request.angular_nodes > max_harmonics) {
    throw std::invalid_argument(
        "the harmonic method takes at most 1200 radial_nodes and 160 angular_nodes; ask for fewer");
  }
  HarmonicDiscretiser discretiser(equation, outline, request, point);
  return solve_to_tolerance(discretiser, request, point);
}

}  // namespace secondsheet::harmonic
