#include "secondsheet/systems/quarks/dressed_quark.hpp"

#include <algorithm>

#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/quarks/nearest_pole.hpp"

namespace secondsheet::quarks {
namespace {

enum Kept : std::uint8_t { a_frame, a_sighting, a_continuation, a_depth, a_stretch };

constexpr double survey_depth = 10;
constexpr int max_level = 12;
// All in ranges of the kernel.
constexpr double close_gap = 0.25;         // from here a pole is seen well
constexpr double least_frame_gap = 0.005;  // no frame comes closer to a pole
constexpr double safe_gap = 1.3;           // an entire kernel grows little over this
constexpr double small_momentum = 1e-3;
constexpr int max_halvings = 5;  // of a stretch that a polynomial does not fit

double tolerance_at(double depth) { return 0.01 * std::exp(-depth); }

class ShiftedLine : public Line {
 public:
  ShiftedLine(ShiftedQuark frame, double reach) : frame_(std::move(frame)), reach_(reach) {}

  [[nodiscard]] Samples at(Complex shift, double tolerance) override {
    frame_.move_to(shift, reach_, tolerance);
    return frame_.samples();
  }
  [[nodiscard]] double z2() const override { return frame_.z2().real(); }
  [[nodiscard]] double noise() const override { return frame_.noise(); }

 private:
  ShiftedQuark frame_;
  double reach_;
};

}  // namespace

DressedQuark::DressedQuark(std::shared_ptr<const Interaction> own, double mass)
    : Quark(std::move(own)), mass_(mass) {
  const double range = interaction->range;
  const auto rest_at = [&](double infrared_mass) {
    at_rest_ = {{infrared_mass}, {{1.2 * range, 0.8 * range}}, {{1.2 * range, -0.8 * range}}};
    return solve(GridPlanner(*interaction, needs(0)), {survey_depth, 0});
  };
  ShiftedQuark rough = rest_at(mass + range);
  while (rough.infrared_mass().real() < 0.5 * at_rest_[0].mass.real())
    rough = rest_at(rough.infrared_mass().real());
  const double infrared = rough.infrared_mass().real();
  at_rest_[0].mass = infrared;
  if (rough.bare_mass().real() < 0) {
    const ShiftedQuark chiral(
        *interaction, GridPlanner(*interaction, needs(0)).grid({survey_depth, 0}), 0.0, true, 1e-6);
    throw std::invalid_argument(
        "mass is below " + to_text(chiral.renormalised_mass().real()) +
        " GeV, which the chiral quark has at the renormalisation point; give more, or 0 for that "
        "quark");
  }
  const std::optional<NearestPole> found = nearest_pole(rough);
  first_ = {0, found && found->doubt < 0.2 * infrared ? found->pole : QuarkPole{infrared, {}}};
}

GridNeeds DressedQuark::needs(double shift) const {
  return needs_of_quark(shift == 0 ? at_rest_ : rough_poles(shift), {0, shift});
}

ShiftedQuark DressedQuark::solve(const GridPlanner& planner, Resolution resolution) const {
  const double tolerance = tolerance_at(resolution.depth);
  ShiftedQuark frame(*interaction, planner.grid(resolution), mass_, mass_ == 0, tolerance);
  const double shift = planner.needs().kinematics.share[0].imag();
  if (shift > 1e-50) frame.move_to({0, shift}, lightest_mass(planner.needs().poles[0]), tolerance);
  return frame;
}

// The solves at one shift. They are kept, and a grid is planned only if one is missing.
class DressedQuark::Frames {
 public:
  Frames(const DressedQuark& quark, double shift, double furthest = 0)
      : quark_(quark), shift_(shift), furthest_(furthest) {}

  const GridPlanner& planner() {
    if (planner_) return *planner_;
    GridNeeds needs = quark_.needs(shift_);
    needs.furthest = furthest_;
    needs.at_points = shift_ > 0 && !quark_.interaction->entire;
    return planner_.emplace(*quark_.interaction, std::move(needs));
  }

  // Whole depths let nearby tolerances share their frames.
  Schedule schedule(double rtol) {
    const auto affords = [this](Resolution own) { return affordable(own.depth) == own.depth; };
    return {affordable(std::ceil(5 - std::log(rtol))) - 3, affords};
  }

  std::shared_ptr<const ShiftedQuark> at(Resolution resolution) {
    return quark_.known_.get({a_frame, shift_, furthest_, resolution.depth}, [&] {
      ShiftedQuark solved = quark_.solve(planner(), resolution);
      solved.settle();
      return std::make_shared<const ShiftedQuark>(std::move(solved));
    });
  }

  // It depends on the panel and the octave of r alone, so a value does not depend on what else was
  // asked.
  std::shared_ptr<const Stretch> stretch(const ShiftedQuark& frame, double depth, double r) const {
    const double range = quark_.interaction->range;
    const double octave = range * std::exp2(std::max(1.0, std::ceil(std::log2(r / range))));
    const std::array<double, 2> panel = frame.panel_at(r);
    double from = std::max(panel[0], octave > 2 * range ? 0.5 * octave : 0);
    double to = std::min(panel[1], octave);
    // Where two ends all but meet, any short stretch will do.
    if (to - from < 1e-6 * range) to = from + 1e-6 * range;
    for (int halving = 0;; ++halving) {
      auto own = quark_.known_.get({a_stretch, shift_, furthest_, depth, from, to}, [&] {
        return std::make_shared<const Stretch>(frame.tabulate(from, to));
      });
      if (own->error < 3 * std::exp(-depth) + 1e3 * epsilon || halving == max_halvings) return own;
      const double middle = 0.5 * (from + to);
      (r < middle ? to : from) = middle;
    }
  }

 private:
  double affordable(double depth) {
    const auto find = [&] {
      return std::make_shared<const Depth>(Depth{planner().affordable(depth)});
    };
    return quark_.known_.get({a_depth, shift_, furthest_, depth}, find)->depth;
  }

  const DressedQuark& quark_;
  double shift_;
  double furthest_;
  std::optional<GridPlanner> planner_;
};

// Each frame goes part of the way to where the one before saw the pole. One that finds it much
// nearer than that has had the wrong grid.
DressedQuark::Sighting DressedQuark::sighting(int level) const {
  if (level == 0) return first_;
  return *known_.get({a_sighting, double(level)}, [&] {
    const Sighting last = sighting(level - 1);
    Complex mass = last.pole.mass;
    for (int attempt = 0; attempt < 6; ++attempt) {
      const double step = 0.55 * (mass.real() - last.shift);
      const double shift = last.shift + step;
      std::optional<NearestPole> found;
      try {
        const GridPlanner planner(
            *interaction, needs_of_quark(masses_of(with_conjugate({mass, {}})), {0, shift}));
        found = nearest_pole(solve(planner, {planner.affordable(survey_depth), 0}));
      } catch (const Inaccessible&) {
        found.reset();
      }
      if (found && found->pole.mass.real() - shift > 0.3 * step)
        return std::make_shared<const Sighting>(Sighting{shift, found->pole});
      mass = {std::max(found ? found->pole.mass.real() : 0.0, shift),
              found ? found->pole.mass.imag() : mass.imag()};
    }
    throw Inaccessible("the quark's first singularity, past Im p = " + to_text(last.shift) +
                       " GeV, is no pole that could be located");
  });
}

Propagator DressedQuark::rough_poles(double shift) const {
  for (int level = 0;; ++level) {
    const auto [from, pole] = sighting(level);
    const double gap = pole.mass.real() - from;
    if (shift < from + 0.78 * gap || gap < close_gap * interaction->range || level == max_level)
      return masses_of(with_conjugate(pole));
  }
}

double DressedQuark::safe_shift() const {
  const double range = interaction->range;
  if (first_.pole.mass.real() < 1.8 * range) return 0;
  return std::max(0.0, lightest_mass(rough_poles(infinity)) - safe_gap * range);
}

// That of a frame which serves Im p = `height`. There are only a few, so that points share them.
double DressedQuark::shift_for(double height) const {
  if (height == 0) return 0;
  if (interaction->entire) return safe_shift();
  const double reach = lightest_mass(rough_poles(height));
  if (reach - height < least_frame_gap * interaction->range) {
    throw Inaccessible("it lies past the parabola |Im p| = " + to_text(reach) +
                       " GeV through the quark's first pole, and " + interaction->singularities() +
                       " allow no path there; fit() gives a quark that is known everywhere");
  }
  const double steps = 2 * std::ceil(0.5 * std::log2(reach / (reach - height)) + 1e-9);
  return reach - std::max(reach * std::exp2(-steps), least_frame_gap * interaction->range);
}

std::vector<Estimate> DressedQuark::dressings(Complex p_squared, double rtol) const {
  const double range = interaction->range;
  const double least = std::pow(small_momentum * range, 2);
  // A is a difference over p, so near 0 a straight line takes its place.
  const bool tiny = modulus(p_squared) < least;
  const double height = tiny ? 0 : std::abs(std::sqrt(p_squared).imag());
  const double shift = shift_for(height);
  const double above = (height - shift) / range;
  if (above > 12) throw Inaccessible("A and B grow past the range of double precision there");
  const double growth = std::pow(std::max(above, 0.0), 2);
  const double size = std::sqrt(modulus(p_squared));
  Frames frames(*this, shift,
                size > interaction->plateau ? std::pow(10.0, std::ceil(std::log10(size))) : 0);
  // A mass function that vanishes as a Gaussian is not followed all the way.
  const double floor = 1e-4 * range / (interaction->entire ? 1 : std::norm(1 + modulus(p_squared)));
  // That difference also feels the grid more than other values do.
  const double feels = 1 + 15 / (1 + modulus(p_squared) / (100 * least));
  const auto solve_at = [&](Resolution resolution) -> std::vector<Reading> {
    const std::shared_ptr<const ShiftedQuark> known = frames.at(resolution);
    Dressing found;
    double noise = known->noise();
    if (const auto place = known->place_of(p_squared); place && !tiny && !interaction->entire) {
      const std::shared_ptr<const Stretch> own =
          frames.stretch(*known, resolution.depth, (*place)[0]);
      found = known->at(*own, (*place)[0], (*place)[1]);
      noise += own->error;
    } else {
      const std::vector<Dressing> ends =
          known->at(tiny ? std::vector<Complex>{least, 2 * least} : std::vector{p_squared});
      const Complex along = tiny ? p_squared / least - 1.0 : 0.0;
      found = {ends[0].a + along * (ends.back().a - ends[0].a),
               ends[0].b + along * (ends.back().b - ends[0].b)};
    }
    const Complex a = known->z2() * found.a;
    const Complex b = known->z2() * found.b;
    const double rounding = 50 * epsilon * std::exp(growth);
    const double in_a =
        noise * modulus(a) + rounding * (1 + range / std::sqrt(modulus(p_squared) + least));
    const double in_b = noise * modulus(b) + (growth > 0 ? rounding * range : 0.0);
    const double in_mass = (in_b + modulus(b / a) * in_a) / modulus(a);
    return {{a, in_a, 0, feels * modulus(a)},
            {b, in_b, floor},
            {b / a, in_mass, floor, feels * std::max(modulus(b / a), floor)}};
  };
  // Equal steps let all momenta share their frames.
  Schedule schedule = frames.schedule(rtol);
  schedule.most_added = 0;
  std::vector<Estimate> values = converge({rtol}, schedule, solve_at);
  for (Estimate& estimate : values) {
    if (p_squared.imag() == 0) estimate.value.imag(0);
  }
  return values;
}

std::vector<Estimate> DressedQuark::constants(double rtol) const {
  if (!interaction->renormalisation) return {{1.0, 0}, {mass_, 0}};
  Frames frames(*this, 0);
  return converge({rtol}, frames.schedule(rtol),
                  [&](Resolution resolution) -> std::vector<Reading> {
                    const std::shared_ptr<const ShiftedQuark> own = frames.at(resolution);
                    return {{own->z2(), own->noise()}, {own->bare_mass(), own->noise() * mass_}};
                  });
}

// It is Z_m times the bare one, with Z_m = dm₀/dM from a small imaginary m₀.
std::vector<Estimate> DressedQuark::condensate(double rtol) const {
  Frames frames(*this, 0);
  const auto solve_at = [&](Resolution resolution) -> std::vector<Reading> {
    const std::shared_ptr<const ShiftedQuark> chiral = frames.at(resolution);
    const Complex bare = chiral->condensate();
    if (!interaction->renormalisation) return {{bare, chiral->noise() * modulus(bare)}, {1.0, 0}};
    const double step = 1e-3 * at_rest_[0].mass.real() * std::exp(-0.3 * resolution.depth);
    const ShiftedQuark moved(*interaction, frames.planner().grid(resolution), {0, step}, true, 0);
    const double factor = step / moved.renormalised_mass().imag();
    const double noise = (chiral->noise() + 1e-3 * moved.noise() / step) * std::abs(factor);
    return {{factor * bare, noise * modulus(bare)}, {factor, noise}};
  };
  return converge({rtol}, frames.schedule(rtol), solve_at);
}

std::shared_ptr<const Continuation> DressedQuark::continuation(int turn) const {
  return known_.get({a_continuation, double(turn % 2)}, [&] {
    const GridPlanner planner(*interaction, needs(safe_shift()));
    const double depth = planner.affordable(36) - (turn % 2 == 0 ? 5 : 0);
    return std::make_shared<const Continuation>(solve(planner, {depth, turn}), interaction->range);
  });
}

std::shared_ptr<const Continued> DressedQuark::continued(int turn) const {
  return interaction->entire ? continuation(turn) : nullptr;
}

// Each solve is finer than the one before, and its frame closer to the pole.
std::vector<Estimate> DressedQuark::approach_pole(double rtol) const {
  const Propagator rough = rough_poles(infinity);
  const Complex mass = rough[0].mass;
  const auto gap_at = [&](Resolution resolution) {
    return std::min(interaction->range, mass.real()) * 0.7 * std::exp(-0.12 * resolution.depth);
  };
  const auto needs_at = [&](Resolution resolution) {
    return needs_of_quark(rough, {0, mass.real() - gap_at(resolution)});
  };
  const auto can_solve = [&](Resolution resolution) {
    return resolution.depth < 22 &&
           GridPlanner(*interaction, needs_at(resolution)).affords(resolution);
  };
  const auto solve_at = [&](Resolution resolution) {
    const ShiftedQuark own = solve(GridPlanner(*interaction, needs_at(resolution)), resolution);
    const std::optional<NearestPole> found = nearest_pole(own);
    if (!found) throw Inaccessible("the quark's first pole could not be located");
    const double doubt = found->doubt / modulus(mass);
    std::vector<Reading> readings = readings_of({found->pole}, 1, own.z2().real(), 2 * doubt);
    for (int k = 1; k < 3; ++k) readings[k].noise *= 2 * modulus(mass) / gap_at(resolution);
    return readings;
  };
  Resolution first{std::clamp(-std::log(rtol), 8.0, 15.0), 0};
  while (first.depth > 2 && !can_solve({first.depth + 3, 1})) first.depth -= 1;
  return converge({rtol}, {first.depth, can_solve}, solve_at);
}

std::vector<Estimate> DressedQuark::poles(int count, double rtol) const {
  if (!interaction->entire) {
    if (count == 1) return approach_pole(rtol);
    throw Inaccessible(interaction->singularities() +
                       " hide all but the quark's first pole; use count=1, or the poles of fit()");
  }
  const auto solve_at = [&](Resolution resolution) {
    const std::shared_ptr<const Continuation> own = continuation(resolution.turn);
    std::vector<Reading> readings = readings_of(own->first_poles(count), count, own->z2, 1);
    for (std::size_t k = 0; k < readings.size(); ++k)
      readings[k].noise *=
          own->noise_at(std::sqrt(readings[k / 3 * 3].value).real()) * (k % 3 == 0 ? 1 : 10);
    return readings;
  };
  return converge({rtol}, {33, [](Resolution resolution) { return resolution.turn < 2; }},
                  solve_at);
}

std::unique_ptr<Line> DressedQuark::line(std::shared_ptr<const GluonGrid> grid, double reach,
                                         double tolerance) const {
  return std::make_unique<ShiftedLine>(
      ShiftedQuark(*interaction, std::move(grid), mass_, mass_ == 0, tolerance), reach);
}

}  // namespace secondsheet::quarks
