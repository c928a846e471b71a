#include "secondsheet/systems/currents/triangle.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/systems/currents/judged.hpp"

namespace secondsheet::currents {
namespace {

constexpr double least_clearance = 0.01;  // in ranges of the kernel
constexpr int vector_degree = 3;          // that of a vector at rest, with the kernel's two more
constexpr double frame_step = 2.5;        // in depth
constexpr double least_frame_depth = 3;
constexpr double greatest_frame_depth = 28;
constexpr int bisections = 16;

}  // namespace

State::State(const quarks::Meson& meson, Estimate mass_squared)
    : quarks(meson.quarks()),
      ladder(std::make_shared<const quarks::Interaction>(meson.interaction())),
      colour(meson.colour()),
      j(meson.j()),
      squared(mass_squared) {}

Triangle::Triangle(FramePlan plan, const quarks::PropagatorTables& tables,
                   const std::array<Side, 3>& sides, bool mirrored)
    : frame_(std::move(plan), tables), sides_(sides), mirrored_(mirrored) {}

Shift Triangle::momentum(int side) const {
  return frame_.plan().lines[side].shift - frame_.plan().lines[(side + 1) % 3].shift;
}

// A momentum that vanishes is taken to point along e₃, as it does nearby.
Shift Triangle::polarisation(int side) const {
  const Complex square = sides_[side].square;
  return (square == 0.0 ? Shift{1, 0} : momentum(side) * (1.0 / std::sqrt(square))).normal();
}

const Amplitude& Triangle::amplitude(int side, Family family) {
  if (const auto known = amplitudes_.find({side, family}); known != amplitudes_.end())
    return known->second;
  Amplitude found;
  if (family == Family::along_2) {
    found = amplitude(side, Family::along_1);
    found.shapes = &Shapes::of(family);
  } else if (side == 2 && mirrored_) {
    found = amplitude(1, family).mirrored(frame_);
  } else {
    const State* const meson = sides_[side].meson;
    const MovingLadder ladder(
        frame_, {side, (side + 1) % 3},
        meson != nullptr ? *meson->ladder : *frame_.plan().lines[side].quark->interaction,
        meson != nullptr ? meson->colour : 1,
        {family, family == Family::in_plane ? polarisation(side) : Shift{}});
    found = meson != nullptr ? ladder.meson() : ladder.vertex();
  }
  return amplitudes_[{side, family}] = std::move(found);
}

Reading Triangle::trace(const std::array<Family, 3>& families) {
  std::array<const Amplitude*, 3> legs{};
  for (int side = 0; side < 3; ++side) legs[side] = &amplitude(side, families[side]);
  const std::vector<Triple> terms = triples({legs[0]->shapes, legs[1]->shapes, legs[2]->shapes});
  Complex whole = 0;
  double sizes = 0;
  for (std::size_t i = 0; i < frame_.shells().size(); ++i) {
    check_interrupt();
    const Shell& shell = frame_.shells()[i];
    std::array<Packed, 3> values;
    std::array<int, 3> counts{};
    for (int side = 0; side < 3; ++side) {
      values[side] = legs[side]->values(shell);
      counts[side] = legs[side]->shapes->count();
      propagate(*legs[side]->shapes, 0, frame_.quark(side)[i], values[side]);
    }
    const Lanes weights = frame_.weights(shell);
    vectorised([&] {
      for (int point = 0; point < shell.points(); ++point) {
        ComplexLanes sum{};
        for (const auto& [own, factor] : terms) {
          sum.add_product(
              values[0][point * counts[0] + own[0]] * broadcast(factor),
              values[1][point * counts[1] + own[1]] * values[2][point * counts[2] + own[2]]);
        }
        const Complex term = 3 * shell.directions()[point].weight * total(sum * weights);
        whole += term;
        sizes += modulus(term);
      }
    });
  }
  const double noise = legs[0]->noise + legs[1]->noise + legs[2]->noise;
  return {whole, noise * modulus(whole) + 10 * epsilon * sizes};
}

bool Process::is_mirrored(const Diagram& diagram) const {
  return diagram.quarks[0] == diagram.quarks[1] && detour_.along_3 == 0.0 &&
         diagram.sides[1].square == diagram.sides[2].square &&
         (diagram.sides[1].meson == nullptr) == (diagram.sides[2].meson == nullptr);
}

std::vector<RoutedQuark> Process::lines_of(const Diagram& diagram) const {
  const auto& quarks = diagram.quarks;
  const auto& sides = diagram.sides;
  const std::array<Shift, 3> shifts =
      triangle_of({sides[0].square, sides[1].square, sides[2].square});
  return routed({{quarks[0], shifts[0]}, {quarks[1], shifts[1]}, {quarks[2], shifts[2]}},
                is_mirrored(diagram), detour_);
}

FramePlan Process::plan(const Diagram& diagram, double depth) const {
  std::optional<quarks::Interaction> joint;
  for (const Side& side : diagram.sides) {
    if (side.meson == nullptr) continue;
    if (!joint) joint = *side.meson->ladder;
    joint->serve(side.meson->ladder);
  }
  if (!joint) throw std::logic_error("a diagram needs a meson");
  return {*joint, lines_of(diagram), depth + diagram.extra_depth, vector_degree};
}

void Process::require_clear(double first, double second) const {
  const auto clearance = [&](double share) {
    double least = infinity;
    for (const Diagram& diagram : diagrams_(share * first, share * second, {rounding_depth, 1})) {
      for (const RoutedQuark& line : lines_of(diagram)) least = std::min(least, line.clearance());
    }
    return least;
  };
  if (clearance(1) > least_clearance) return;
  if (detour_.height() > 0)
    throw Inaccessible("the quark's poles enter the integral; try a smaller imaginary routing");
  if (!(clearance(0) > least_clearance))
    throw Inaccessible("at these masses the quark's poles lie inside the integral of the triangle");
  double low = 0;
  double high = 1;
  for (int step = 0; step < bisections || (low < 0.99 * high && step < 100); ++step) {
    const double share = 0.5 * (low + high);
    (clearance(share) > least_clearance ? low : high) = share;
  }
  const auto text = [low](double square) {
    const double unit = std::pow(10.0, std::floor(std::log10(std::abs(low * square) + 1e-30)) - 2);
    return to_text(unit * std::trunc(low * square / unit));
  };
  throw Inaccessible("the quark's poles enter the integral just past Q² = " + text(first) +
                     (second != 0 ? " and " + text(second) : "") + " GeV²; stay short of that");
}

std::vector<Estimate> Process::solve(const Request& request, const Point& point) const {
  const double first = point.sqrt_t.real();
  const double second = point.radius.real();
  require_clear(first, second);
  const auto affords = [&](Resolution resolution) {
    const std::vector<Diagram> all = diagrams_(first, second, resolution);
    return std::all_of(all.begin(), all.end(), [&](const Diagram& diagram) {
      return plan(diagram, resolution.depth).is_affordable();
    });
  };
  return converge_on_frames(request.rtol, affords, [&](Resolution resolution) {
    std::vector<Reading> sums(count_, {0.0, 0, 0, 0.0});
    for (const Diagram& diagram : diagrams_(first, second, resolution)) {
      Triangle triangle(plan(diagram, resolution.depth), tables_, diagram.sides,
                        is_mirrored(diagram));
      const std::vector<Reading> own = diagram.read(triangle);
      for (std::size_t k = 0; k < count_; ++k) {
        const double weight = std::abs(diagram.weight);
        const double size = weight * own[k].sensitivity();
        sums[k] = {sums[k].value + diagram.weight * own[k].value.real(),
                   sums[k].noise + weight * own[k].noise, sums[k].least_size + least_part * size,
                   sums[k].sensitivity() + size};
      }
    }
    return sums;
  });
}

std::vector<Estimate> converge_on_frames(double rtol,
                                         const std::function<bool(Resolution)>& affords,
                                         const std::function<Readings(Resolution)>& solve) {
  const auto within = [&](Resolution own) {
    return own.depth <= greatest_frame_depth && affords(own);
  };
  double depth = std::max(-std::log(2 * rtol), least_frame_depth + 2);
  while (!within({depth + frame_step, 1})) {
    depth -= 1;
    if (depth < least_frame_depth)
      throw Inaccessible("it needs a larger grid than the limit allows; use a smaller |Q²|");
  }
  Schedule schedule{depth, within};
  schedule.step = frame_step;
  return converge_with_sizes(rtol, schedule, solve);
}

}  // namespace secondsheet::currents
