#include "secondsheet/systems/quarks/meson.hpp"

#include <algorithm>

#include "secondsheet/solvers/refiner.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::quarks {
namespace {

// In ranges of the kernel.
constexpr double continued_gap = 0.12;   // nearer to a pole than this, it is better made a node
constexpr double node_margin = 0.6;      // poles up to this far past the quark's momentum are nodes
constexpr double least_pole_gap = 0.01;  // from a pole that is no node
constexpr double max_growth = 20;        // ln of the kernel on the second sheet

constexpr double spare_depth = 2;
constexpr double least_lean_depth = 3;

}  // namespace

Meson::Meson(Quarks quarks, int j, int parity, int conjugation, std::optional<double> partition,
             const Interaction* ladder, double colour)
    : quarks_(std::move(quarks)),
      interaction_(ladder != nullptr ? *ladder : *quarks_[0]->interaction),
      colour_(colour),
      j_(j),
      parity_(parity),
      algebra_(j, parity, conjugation),
      partition_(partition) {
  for (const auto& quark : quarks_) {
    if (ladder != nullptr && !quark->is_closed_form()) interaction_.serve(quark->interaction);
  }
  require(conjugation == 0 || (quarks_[0] == quarks_[1] && !partition),
          "charge conjugation needs equal quarks, with the automatic partition");
}

double Meson::partition() const {
  if (partition_ || quarks_[0] == quarks_[1]) return partition_.value_or(0.5);
  // With shares that follow the poles, both quarks reach theirs at the same mass.
  const double first = lightest_mass(quarks_[0]->rough_poles(infinity));
  return first / (first + lightest_mass(quarks_[1]->rough_poles(infinity)));
}

std::array<double, 2> Meson::shares() const {
  const double first = partition();
  return {2 * first, 2 * (1 - first)};
}

double Meson::threshold(double height) const {
  const std::array<double, 2> own = shares();
  double least = infinity;
  for (int side = 0; side < 2; ++side)
    least =
        std::min(least, lightest_mass(quarks_[side]->rough_poles(own[side] * height)) / own[side]);
  return least;
}

bool Meson::is_continued() const {
  return interaction_.entire || (quarks_[0]->is_closed_form() && quarks_[1]->is_closed_form());
}

PropagatorPair Meson::poles() const {
  PropagatorPair both;
  for (int side = 0; side < 2; ++side) {
    both[side] = is_continued() ? masses_of(quarks_[side]->continued(1)->poles)
                                : quarks_[side]->rough_poles(infinity);
  }
  return both;
}

double Meson::reach() const {
  const std::array<double, 2> own = shares();
  if (!is_continued()) {
    return threshold(infinity) - least_pole_gap * interaction_.range / std::min(own[0], own[1]);
  }
  return std::min(quarks_[0]->continued(1)->reach / own[0],
                  quarks_[1]->continued(1)->reach / own[1]);
}

bool Meson::needs_continuation(double height) const {
  if (!is_continued()) return false;
  return (quarks_[0]->is_closed_form() && quarks_[1]->is_closed_form()) ||
         height > threshold(height) - continued_gap * interaction_.range;
}

Kinematics Meson::kinematics(const GridNeeds& needs, Complex sqrt_t) const {
  Kinematics own = kinematics_at(needs.poles, partition(), sqrt_t, false);
  own.even = own.even && quarks_[0] == quarks_[1];
  return own;
}

GridNeeds Meson::needs_from(PropagatorPair poles, Complex sqrt_t) const {
  GridNeeds needs{std::move(poles), {}, j_ + 2};
  needs.kinematics = kinematics(needs, sqrt_t);
  return needs;
}

GridNeeds Meson::continued_needs(Complex sqrt_t) const {
  if (sqrt_t.imag() > reach()) {
    throw Inaccessible("the integral meets the quark's next pole at Re M = " +
                       to_text(2 * reach()) + " GeV; stay below that, or use the quark's fit()");
  }
  const std::array<double, 2> own = shares();
  PropagatorPair near = poles();
  PropagatorPair further;
  for (int side = 0; side < 2; ++side) {
    if (quarks_[side]->is_closed_form()) continue;
    const double first = lightest_mass(near[side]);
    const double limit =
        std::max(2 * own[side] * sqrt_t.imag() - first, first) + node_margin * interaction_.range;
    while (near[side].back().mass.real() > limit) {
      further[side].push_back(near[side].back());
      near[side].pop_back();
    }
    // Others may lie just past those that are known.
    further[side].push_back({quarks_[side]->continued(1)->known});
  }
  GridNeeds needs = needs_from(std::move(near), sqrt_t);
  needs.continued = true;
  needs.further = std::move(further);
  return needs;
}

GridNeeds Meson::needs(Complex sqrt_t, const Request& request) const {
  const double height = sqrt_t.imag();
  if (needs_continuation(height) || (is_continued() && (request.contour || request.sheet == 2)))
    return continued_needs(sqrt_t);
  if (height > 0.9 * threshold(height) && !is_continued() && height > reach()) {
    throw Inaccessible(
        "the integral meets the quark's first pole at Re M = " + to_text(2 * threshold(infinity)) +
        " GeV, and " + interaction_.singularities() +
        " allow no path round it; stay below that, or use eigenvalues(), which continues");
  }
  return needs_on_axis(sqrt_t);
}

GridNeeds Meson::needs_on_axis(Complex sqrt_t) const {
  const double height = sqrt_t.imag();
  const std::array<double, 2> own = shares();
  return needs_from(
      {quarks_[0]->rough_poles(own[0] * height), quarks_[1]->rough_poles(own[1] * height)}, sqrt_t);
}

// There are only a few of these, so that energies share their kernels.
GridNeeds Meson::needs_up_to(double height) const {
  GridNeeds own = needs({0, height}, {});
  double limit = infinity;
  for (int side = 0; side < 2; ++side)
    limit = std::min(limit, lightest_mass(own.poles[side]) / shares()[side]);
  const double steps = std::max(1.0, std::ceil(3 * std::log2(limit / (limit - height))));
  own.kinematics = kinematics(own, {0, limit * (1 - std::exp2(-steps / 3))});
  return own;
}

// The threshold on the axis is that of two real poles, or of a pole and its conjugate.
std::vector<OnShellPoint> Meson::on_shell(const Kinematics& kinematics, int turn) const {
  const std::array<std::shared_ptr<const Continued>, 2> both{quarks_[0]->continued(turn),
                                                             quarks_[1]->continued(turn)};
  const auto [q1, q2] = kinematics.share;
  const Complex sqrt_t = kinematics.sqrt_t;
  const bool real = both[0]->poles[0].mass.imag() == 0;
  const bool folded = algebra_.structures[0].parity != 0;
  std::vector<OnShellPoint> points;
  for (int k = 0; k < (real || folded ? 1 : 2); ++k) {
    const QuarkPole& first = both[0]->poles[k];
    const auto second =
        std::find_if(both[1]->poles.begin(), both[1]->poles.end(), [&](const auto& own) {
          return real ? own.mass.imag() == 0 : own.mass == std::conj(first.mass);
        });
    if (second == both[1]->poles.end() || second->mass.real() != both[1]->poles[0].mass.real()) {
      throw std::invalid_argument(
          "sheet=2 needs a threshold at a real mass, which unequal quarks with complex poles do "
          "not have; use sheet=1");
    }
    const double mean = 0.5 * (first.mass + second->mass).real();
    const Complex half = 0.5 * (first.mass - second->mass);
    const Complex kappa = std::sqrt(mean + imaginary_unit * sqrt_t) *
                          std::sqrt(mean - imaginary_unit * sqrt_t) *
                          std::sqrt(1.0 + (half * half).real() / (sqrt_t * sqrt_t));
    const Complex time = 0.5 * (q2 - q1) - mean * half / sqrt_t;
    const Complex radius = std::sqrt((time - kappa) * (time + kappa)) + 1e-30;
    points.push_back({radius,
                      time / radius,
                      std::hypot(time.imag(), kappa.real()),
                      (folded && !real ? 1.0 : 0.5) * imaginary_unit * pi * pi * kappa / sqrt_t,
                      {first, *second}});
  }
  return points;
}

class Meson::AtEnergy : public Discretiser {
 public:
  AtEnergy(const Meson& meson, const Request& request, const Point& point)
      : meson_(meson),
        request_(request),
        sqrt_t_(point.sqrt_t),
        planner_(meson.interaction_, needs_at(point), request) {}

  [[nodiscard]] Resolution first() const override {
    // A search, which sets a floor, asks for many values, and would rather refine a few again.
    const double margin = request_.ranking.floor > -infinity ? 0.5 : 1 + std::log(request_.count);
    const double depth = planner_.affordable(std::ceil(3 + margin - std::log(request_.rtol))) - 3;
    return {depth, 0, harmonics_of(lean({depth, 0}))};
  }
  // The planner knows the limits of size, and what the user has fixed.
  [[nodiscard]] Limits limits() const override { return {infinity, 2 * max_top, false, false}; }
  [[nodiscard]] bool affords(Resolution resolution) const override {
    return planner_.affords(lean(resolution));
  }
  [[nodiscard]] std::unique_ptr<Discretisation> at(Resolution& resolution) override {
    if (shared_) resolution.depth = std::floor(resolution.depth + 1e-9);
    Resolution used = lean(resolution);
    const int least = harmonics_of({used.depth, used.turn});
    while (used.harmonics > least && !planner_.affords(used)) --used.harmonics;
    resolution.harmonics = used.harmonics = harmonics_of(used);
    const auto fill = [&] { return planner_.grid(used); };
    const GridNeeds& needs = planner_.needs();
    const Cache::Key key{needs.kinematics.sqrt_t.imag(), used.depth, double(used.harmonics)};
    auto ladder =
        std::make_unique<Ladder>(meson_, needs, shared_ ? meson_.grids_.get(key, fill) : fill(),
                                 resolution.turn, 0.01 * std::exp(-resolution.depth));
    const Kinematics here = meson_.kinematics(needs, sqrt_t_);
    ladder->move_to(here, request_.sheet == 2 ? meson_.on_shell(here, resolution.turn)
                                              : std::vector<OnShellPoint>{});
    return ladder;
  }
  [[nodiscard]] ErrorRule error_rule() const override {
    // Two solves agree by accident more often here, and `first` leaves room for a higher floor.
    const double margin = request_.ranking.floor > -infinity ? 2 : 8 * request_.count;
    return {1.5, request_.observable == Observable::inverse_eigenvalues, margin};
  }
  [[nodiscard]] bool is_real() const override {
    return request_.sheet == 1 && (sqrt_t_.real() == 0 || sqrt_t_.imag() == 0) &&
           sqrt_t_.imag() < meson_.threshold(sqrt_t_.imag());
  }
  [[nodiscard]] bool is_predictable() const override {
    return request_.radial_nodes + request_.angular_nodes == 0;
  }

 private:
  // The planner's grids do much better than they aim at, and a search can do without that margin.
  [[nodiscard]] Resolution lean(Resolution resolution) const {
    if (request_.ranking.slack > 0)
      resolution.depth =
          std::max(resolution.depth - spare_depth, std::min(resolution.depth, least_lean_depth));
    return resolution;
  }
  [[nodiscard]] int harmonics_of(Resolution resolution) const {
    return planner_.top(resolution) - planner_.needs().least_degree;
  }

  GridNeeds needs_at(const Point& point) {
    GridNeeds own = meson_.needs(sqrt_t_, request_);
    own.furthest = point.radius.real();
    shared_ = request_.observable == Observable::inverse_eigenvalues && !own.continued &&
              sqrt_t_.real() == 0 && request_.radial_nodes + request_.angular_nodes == 0;
    if (shared_) return meson_.needs_up_to(sqrt_t_.imag());
    if (request_.sheet == 1) return own;
    for (const OnShellPoint& one : meson_.on_shell(meson_.kinematics(own, sqrt_t_), 1)) {
      if (!(std::pow(2 * one.height / meson_.interaction_.range, 2) < max_growth)) {
        throw Inaccessible(
            "the kernel between quarks on shell grows too large this far into the second sheet; "
            "move nearer to the threshold");
      }
      own.extra.push_back({one.radius, 1.0});
    }
    return own;
  }

  const Meson& meson_;
  const Request& request_;
  Complex sqrt_t_;
  bool shared_ = false;  // whether its grids serve other energies on the axis too
  GridPlanner planner_;
};

std::size_t Meson::value_count(const Request& request, const Point& point) const {
  const bool function = request.observable == Observable::eigenfunction;
  return function ? point.angles.size() * algebra_.structures.size() : request.count;
}

std::vector<Estimate> Meson::solve(const Request& request, const Point& point) const {
  check_request(request, point);
  require(is_homogeneous(request.observable), "quarks have eigenvalues and eigenfunctions only");
  require(point.radius.imag() == 0, "the amplitude of a meson needs real X >= 0");
  if (value_count(request, point) == 0) return {};
  const bool function = request.observable == Observable::eigenfunction;
  require(request.method == Method::harmonic,
          "method=\"direct\" does not serve quarks; leave it out");
  require(request.sheet == 1 || interaction_.entire,
          "sheet=2 needs an interaction without singularities, such as the Gaussian; use sheet=1");
  std::vector<Estimate> values = in_any_quadrant(point, [&](const Point& folded) {
    const Complex sqrt_t = folded.sqrt_t;
    if (function && !interaction_.entire && sqrt_t.imag() >= threshold(sqrt_t.imag())) {
      throw Inaccessible(interaction_.singularities() +
                         " keep the amplitude from real momenta past the threshold; stay below it");
    }
    AtEnergy discretiser(*this, request, folded);
    return solve_to_tolerance(discretiser, request, folded);
  });
  // The mirror image at t* has the other sign of i k̸, which is that of each odd l.
  const auto& structures = algebra_.structures;
  for (std::size_t k = 0; function && k < values.size(); ++k) {
    const bool odd = (structures[k % structures.size()].l + structures[0].l) % 2 == 1;
    if (odd && point.sqrt_t.real() * point.sqrt_t.imag() < 0) values[k].value *= -1;
  }
  return values;
}

}  // namespace secondsheet::quarks
