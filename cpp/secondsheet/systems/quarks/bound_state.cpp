#include "secondsheet/systems/quarks/bound_state.hpp"

#include <algorithm>
#include <memory>

#include "secondsheet/numerics/roots.hpp"
#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/quarks/numbering.hpp"

namespace secondsheet::quarks {
namespace {

constexpr double rough_depth = 5;
constexpr double least_gap = 0.015;      // from the threshold, in ranges of the kernel
constexpr double massless_share = 1e-6;  // M² over the threshold's

constexpr double least_step = 1e-4;  // over the distance from the threshold, as the next
constexpr double least_wide_step = 4e-4;

// One state at y = -t = M²/4.
struct Probe {
  double value;  // of λ
  double slope;
  std::array<double, 2> overlaps;  // their squares over the norm, the first over M² too
  double noise;                    // of λ
  double slope_noise;
  double vector_noise;          // relative
  std::vector<double> profile;  // what each harmonic contributes to λ
  std::vector<double> shares;   // of each orbital in the norm
  double overlap;               // with its sign
};

class Search {
 public:
  Search(const Meson& meson, const Request& request, bool anatomy)
      : meson_(meson), request_(request), interaction_(meson.interaction()), anatomy_(anatomy) {}

  void locate_roughly();
  void start_from(double mass);
  std::vector<Estimate> refine(const std::vector<std::array<double, 2>>& points);

 private:
  [[nodiscard]] double threshold(double y) const {
    return meson_.threshold(std::sqrt(std::max(y, 0.0)));
  }
  [[nodiscard]] double room(double y) const { return std::pow(threshold(y), 2) - y; }
  [[nodiscard]] double size(double y) const {
    return std::clamp(std::abs(y), massless_share * room(y), room(y));
  }
  // It leaves errors of about exp(-depth), at second order or else, if it is wide, at fourth.
  [[nodiscard]] std::pair<double, bool> step_at(double y) const {
    const double aim = std::exp(-depth_) * size(y) / room(y);
    if (const double step = 0.2 * std::sqrt(aim); step > least_step) return {step * room(y), false};
    return {std::max(0.2 * std::pow(aim, 0.25), least_wide_step) * room(y), true};
  }
  [[nodiscard]] double highest(double y) const;
  [[noreturn]] void refuse_pair() const;
  void require_numbered() const;
  void start(Resolution resolution);
  Eigenstate state_at(Complex y, bool follow);
  Probe measure(double y, double step, bool follow);
  Probe probe(double y, bool follow);
  Readings readings(const Probe& found, const std::vector<std::array<double, 2>>& points);

  const Meson& meson_;
  const Request& request_;
  const Interaction& interaction_;
  bool anatomy_;
  std::unique_ptr<GridPlanner> planner_;
  std::unique_ptr<Ladder> ladder_;
  std::optional<Start> start_;
  double depth_ = 0;
  double y_ = 0;
  double rough_slope_ = 0;
  bool given_ = false;  // whether the caller has found the state, which is then known to be real
};

// The largest y that can be probed, as far as is known from near this one.
double Search::highest(double y) const {
  const double height = std::sqrt(std::max(y, 0.0));
  const double own = meson_.threshold(height);
  return std::pow(std::max(own - least_gap * interaction_.range /
                                     (2 * std::min(meson_.partition(), 1 - meson_.partition())),
                           0.5 * own),
                  2);
}

void Search::start(Resolution resolution) {
  depth_ = resolution.depth;
  ladder_.reset();
  ladder_ = std::make_unique<Ladder>(meson_, planner_->needs(), planner_->grid(resolution),
                                     resolution.turn,
                                     0.03 * std::exp(-depth_) * step_at(y_).first / room(y_));
}

Eigenstate Search::state_at(Complex y, bool follow) {
  ladder_->move_to(
      meson_.kinematics(planner_->needs(), std::sqrt(Complex(-y.real(), std::abs(y.imag())))));
  const double residual = std::clamp(0.1 * std::exp(-depth_), 1e-14, 1e-4);
  if (!follow) start_.reset();
  return std::move(eigenstates(*ladder_, {request_.count, {1}, residual, true}, start_).back());
}

// All is real at real y, so one solve a small imaginary step away gives the slope of λ too.
Probe Search::measure(double y, double step, bool follow) {
  const Eigenstate state = state_at({y, -step}, follow);
  const Algebra& algebra = meson_.algebra();
  const auto overlap = [&](const std::string& name) {
    const Complex own = ladder_->projection(state, algebra.find(name)) +
                        ladder_->projection(state, algebra.find("γ5 " + name));
    return own * own / state.norm;
  };
  const Complex current = overlap(algebra.structures.size() == 4 ? "γ4 Y0" : "γ·Y0");
  Readings shares;
  shares.widen_profile(ladder_->by_harmonic(state.dual, state.vector), modulus(state.norm));
  std::vector<double> orbitals;
  for (const Complex own : ladder_->by_orbital(state))
    orbitals.push_back((own / state.norm).real());
  return {state.value.real(),
          -state.value.imag() / step,
          {(current / Complex(4 * y, -4 * step)).real(), overlap("Y0").real()},
          state.noise,
          state.noise / step,
          ladder_->vector_noise(state),
          std::move(shares.profile),
          std::move(orbitals),
          ladder_->signed_overlap(state)};
}

// The slope is 0 if the eigenvalue is one of a complex pair.
Probe Search::probe(double y, bool follow) {
  const auto [step, wide] = step_at(y);
  Probe own = measure(y, step, follow);
  if (wide) {
    const Probe other = measure(y, 2 * step, true);
    const auto extrapolate = [](double& near, double far) { near += (near - far) / 3; };
    extrapolate(own.value, other.value);
    extrapolate(own.slope, other.slope);
    for (int k = 0; k < 2; ++k) extrapolate(own.overlaps[k], other.overlaps[k]);
    for (std::size_t l = 0; l < own.shares.size(); ++l) extrapolate(own.shares[l], other.shares[l]);
    const double left = 4 * std::pow(step / room(y), 4);
    own.noise += other.noise / 3 + left;
    own.slope_noise += other.slope_noise / 3 + left * std::abs(own.slope);
  }
  if (!given_ && !(std::abs(own.slope) * room(y) < 8 * std::abs(own.value))) own.slope = 0;
  return own;
}

// Newton's method on 1/λ, which is nearly linear, inside a bracket.
void Search::locate_roughly() {
  Bracket bracket;
  double served = -1;
  const double first = threshold(0);
  y_ = std::pow(std::max(0.2 * first, first - 2.5 * interaction_.range), 2);
  for (int step = 0; step < 60; ++step) {
    const double height = std::sqrt(std::max(y_, 0.0));
    const bool fresh = height > served;
    if (fresh) {
      const double gap = threshold(y_) - height;
      served = height + (step == 0 ? 0.55 : 0.3) * gap;
      ladder_.reset();
      planner_ = std::make_unique<GridPlanner>(
          interaction_,
          meson_.needs({0, std::min(served, std::sqrt(highest(served * served)))}, {}));
      start({planner_->affordable(rough_depth + std::log(request_.count)), 0});
    }
    const Probe here = probe(y_, !fresh && request_.count == 1);
    bracket.narrow(y_, here.value < 1);
    if (here.value < 1 && y_ >= highest(y_)) {
      require_numbered();
      throw Inaccessible("its eigenvalue is only " + to_text(here.value) +
                         " at M = " + to_text(2 * height) +
                         " GeV, where the integral meets the quark's poles; use complex_mass()");
    }
    if (here.value > 1 && y_ < -0.01 * first * first) {
      throw Inaccessible("it is a tachyon, as its eigenvalue exceeds 1 at M = 0; poles() finds it");
    }
    double next = here.slope > 0 && here.value > 0 ? y_ + here.value * (1 - here.value) / here.slope
                  : here.value < 1                 ? infinity
                                                   : -infinity;
    const bool close = std::abs(next - y_) < 0.02 * std::sqrt(size(y_) * room(y_));
    next = bracket.confined(next);
    y_ = std::clamp(next,
                    std::min(y_ - room(y_), 0.0) < 0 && y_ > 0.3 * room(y_)
                        ? std::max(y_ - room(y_), 0.0)
                        : -0.02 * first * first,
                    std::min(y_ + 0.7 * room(y_), highest(y_)));
    rough_slope_ = here.slope;
    if (close && y_ == next) {
      if (y_ > 0) require_numbered();
      return;
    }
    if (bracket.high - bracket.low < 1e-4 * room(y_)) break;
  }
  refuse_pair();
}

void Search::start_from(double mass) {
  y_ = 0.25 * mass * mass;
  given_ = true;
}

void Search::refuse_pair() const {
  const std::string where = " near M = " + to_text(2 * std::sqrt(std::abs(y_))) + " GeV";
  if (given_) throw Inaccessible("it all but meets another state" + where + "; poles() lists both");
  throw Unnumbered("its eigenvalue turns, meets another or is complex" + where);
}

void Search::require_numbered() const {
  if (!has_only_real_states_below(meson_, std::sqrt(y_), request_.count - 1))
    throw Unnumbered("complex states may lie below M = " + to_text(2 * std::sqrt(y_)) + " GeV");
}

Readings Search::readings(const Probe& found, const std::vector<std::array<double, 2>>& points) {
  const double scale = 4 * room(y_);
  const double in_y = 4 * found.noise / std::abs(found.slope);
  std::vector<Reading> all{{4 * y_, in_y, std::abs(4 * y_) < massless_share * scale ? scale : 0.0}};
  const double noise = found.vector_noise + 0.5 * found.slope_noise / std::abs(found.slope);
  const double decay = std::sqrt(12 * std::abs(found.overlaps[0] / found.slope));
  const double density = std::sqrt(12 * std::abs(found.overlaps[1] / found.slope));
  // Those of an excited pion nearly vanish.
  const double least = least_share * interaction_.range;
  all.push_back({decay, noise * decay, decay > 0 ? least : 0.0});
  all.push_back({density, noise * density, density > 0 ? least * interaction_.range : 0.0});
  if (anatomy_) {
    // Two particles on shell have the orbital parity -P, and with it that sign in the overlap.
    all.push_back({-meson_.parity() * found.overlap * found.slope > 0 ? 1.0 : -1.0, 0, 1});
    for (const double share : found.shares) all.push_back({share, noise, 1});
  }
  if (!points.empty()) {
    const std::vector<Reading> amplitude =
        ladder_->amplitude(state_at(y_, true), 0.75 * std::abs(found.slope), noise, points);
    all.insert(all.end(), amplitude.begin(), amplitude.end());
  }
  Readings result(std::move(all));
  result.profile = found.profile;
  return result;
}

std::vector<Estimate> Search::refine(const std::vector<std::array<double, 2>>& points) {
  const double height = std::sqrt(std::max(y_, 0.0) + 0.03 * room(y_));
  GridNeeds needs = meson_.needs({0, std::min(height, std::sqrt(highest(y_)))}, {});
  for (const auto& point : points) needs.furthest = std::max(needs.furthest, point[0]);
  ladder_.reset();
  planner_ = std::make_unique<GridPlanner>(interaction_, std::move(needs), request_);
  const GridPlanner& planner = *planner_;
  const auto solve = [&](Resolution resolution) {
    start(resolution);
    double before = infinity;
    for (int step = 0;; ++step) {
      const Probe here = probe(y_, step > 0 || resolution.turn > 0);
      const double change = (1 - here.value) / here.slope;
      if (rough_slope_ == 0) rough_slope_ = here.slope;
      // The imaginary part of a complex pair would pass for a slope that grows as the step shrinks.
      if (!(std::abs(change) < 0.5 * room(y_) && std::abs(here.slope / rough_slope_ - 1) < 0.4))
        refuse_pair();
      y_ += change * here.value;
      const double moved = std::abs(change) / room(y_);
      if (moved < 0.3 * std::exp(-depth_) || moved > 0.5 * before || step == 8) {
        Readings all = readings(here, points);
        for (std::size_t k = 0; k < all.values.size(); ++k) {
          Reading& own = all.values[k];
          own.noise += 2 * moved * (k == 0 ? 4 * std::abs(change) : modulus(own.value));
        }
        return all;
      }
      before = moved;
    }
  };
  // A coarser grid might not have a root that is close to another.
  const double rtol = given_ ? std::min(request_.rtol, 1e-5) : request_.rtol;
  const double wanted = 4 - std::log(rtol) + std::log(request_.count);
  const auto affords = [&planner](Resolution resolution) { return planner.affords(resolution); };
  return converge({request_.rtol}, {planner.affordable(wanted) - 3, affords}, solve);
}

}  // namespace

std::vector<Estimate> bound_state(const Meson& meson, const Request& request,
                                  const std::vector<std::array<double, 2>>& points,
                                  std::optional<double> mass, bool anatomy) {
  require(request.method == Method::harmonic && !request.contour,
          "a meson's mass takes no contour and no other method; leave them out");
  Search search(meson, request, anatomy);
  if (mass) {
    search.start_from(*mass);
  } else {
    search.locate_roughly();
  }
  return search.refine(points);
}

}  // namespace secondsheet::quarks
