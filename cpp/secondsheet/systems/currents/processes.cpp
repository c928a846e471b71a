#include "secondsheet/systems/currents/processes.hpp"

namespace secondsheet::currents {
namespace {

constexpr Family in_plane = Family::in_plane;
constexpr Family pseudoscalar = Family::pseudoscalar;
constexpr Family along_1 = Family::along_1;
constexpr Family along_2 = Family::along_2;
constexpr double least_mass_step = 1e-11;
constexpr double heavy_share = 0.03;  // a heavy meson's radius is small beside the range
constexpr double light_share = 0.1;   // of the squared range, below which 4M² is light

// Collinear momenta give 0/0. All is real at real squares, so an imaginary step in one of them
// avoids that, and changes the real part only at second order.
double step_of(const State& state, Resolution resolution) {
  return 0.5 * std::pow(state.ladder->range, 2) * std::exp(-0.5 * resolution.depth);
}

Reading over(Reading own, Complex divisor) {
  return {own.value / divisor, own.noise / modulus(divisor)};
}

// In one triangle the photon meets the quark, and in the other the antiquark.
std::vector<Diagram> for_both_quarks(const quarks::Quarks& quarks, Charges weights,
                                     Diagram diagram) {
  const auto& [first, second] = quarks;
  diagram.quarks = {first, first, second};
  diagram.weight = weights[0] + (first == second ? weights[1] : 0);
  std::vector<Diagram> all;
  if (diagram.weight != 0) all.push_back(diagram);
  diagram.quarks = {second, second, first};
  diagram.weight = weights[1];
  if (first != second && diagram.weight != 0) all.push_back(std::move(diagram));
  return all;
}

// The factor i (P + P')·e of a point particle.
Complex point_current(const Triangle& triangle) {
  return imaginary_unit *
         (triangle.momentum(1) - triangle.momentum(2)).dot(triangle.polarisation(0));
}

// Between equal helicities a vector has G_E + 4ηG_Q/3 for 0, and G_E - 2ηG_Q/3 for ±1. The last
// side has the momentum -P', and so the opposite polarisation in the plane.
std::array<Reading, 2> helicities(Triangle& triangle) {
  const Complex current = point_current(triangle);
  return {over(triangle.trace({in_plane, in_plane, in_plane}), -current),
          over(triangle.trace({in_plane, along_1, along_1}), current)};
}

Reading charge_form_factor(Triangle& triangle, int j) {
  if (j == 0)
    return over(triangle.trace({in_plane, pseudoscalar, pseudoscalar}), point_current(triangle));
  const auto [along, across] = helicities(triangle);
  return {(along.value + 2.0 * across.value) / 3.0, (along.noise + 2 * across.noise) / 3};
}

std::vector<Reading> three_form_factors(Triangle& triangle) {
  const Reading charge = charge_form_factor(triangle, 1);
  const Shift q = triangle.momentum(0);
  const Complex eta = -0.25 * q.dot(q) / triangle.momentum(1).dot(triangle.momentum(1));
  const Reading magnetic = over(triangle.trace({along_1, along_1, in_plane}),
                                imaginary_unit * q.dot(triangle.polarisation(2)));
  const auto [along, across] = helicities(triangle);
  // Both have the same error at Q = 0, where they are one amplitude in two directions, unless the
  // routing tells those apart.
  const Complex quadrupole = (along.value - across.value) / (2.0 * eta);
  const double relative = charge.noise / std::max(modulus(along.value), modulus(across.value));
  const double noise =
      relative * modulus(quadrupole) + (100 * epsilon + triangle.asymmetry()) / modulus(eta);
  // Each of the three can have a zero, so each is judged beside the others too.
  const double least =
      std::max({modulus(charge.value), modulus(magnetic.value), modulus(quadrupole)});
  std::vector<Reading> all{charge, magnetic, {quadrupole, noise}};
  for (Reading& own : all) own.scale = std::max(modulus(own.value), 0.5 * least);
  return all;
}

// The two momenta of ε^μνρσ, whose polarisations lie across the plane.
Complex area(const Triangle& triangle) {
  return triangle.momentum(0).dot(triangle.momentum(1).normal());
}

bool is_collinear(const std::array<double, 3>& squares, double step) {
  const auto [a, b, c] = squares;
  return std::abs((a - b - c) * (a - b - c) - 4 * b * c) < 0.25 * step * step;
}

}  // namespace

std::unique_ptr<Process> elastic(const State& state, Charges charges, bool multipoles,
                                 Shift detour) {
  const auto diagrams = [=](double q2, double /*second*/, Resolution resolution) {
    const double step = step_of(state, resolution);
    const Side meson{state.square(resolution), &state};
    const bool singular =
        std::abs(q2 - 4 * meson.square.real()) < step || (multipoles && std::abs(q2) < step);
    const auto read = [multipoles, j = state.j](Triangle& own) {
      return multipoles ? three_form_factors(own) : std::vector{charge_form_factor(own, j)};
    };
    return for_both_quarks(state.quarks, charges,
                           {{}, {Side{{q2, singular ? step : 0}}, meson, meson}, read});
  };
  return std::make_unique<Process>(multipoles ? 3 : 1, diagrams, detour);
}

// The imaginary part of F at an imaginary Q² is its slope, and so is that of its error. But the
// error changes on the scale of M², so a light meson needs more depth, and two steps that can be
// longer.
std::unique_ptr<Process> charge_radius(const State& state, Charges charges, Shift detour) {
  const auto diagrams = [state, charges](double /*first*/, double /*second*/,
                                         Resolution resolution) {
    const Side meson{state.square(resolution), &state};
    const double range = std::pow(state.ladder->range, 2);
    const double own = 4 * std::abs(state.squared.value.real());
    const bool light = own < light_share * range;
    const double least = step_of(state, {resolution.depth / (light ? 2 : 1), 0});
    std::vector<Diagram> all;
    for (const double weight : light ? std::vector{4.0 / 3, -1.0 / 3} : std::vector{1.0}) {
      const double step = weight > 0 ? least : 2 * least;
      const auto read = [step, j = state.j](Triangle& triangle) {
        const Reading found = charge_form_factor(triangle, j);
        const double radius = -6 * found.value.imag() / step;
        return std::vector<Reading>{
            {radius, found.noise * std::abs(radius) + 100 * epsilon / step}};
      };
      const Diagram one{{},
                        {Side{{0, step}}, meson, meson},
                        read,
                        1,
                        std::log1p(range / (own + least) + heavy_share * own / range)};
      for (Diagram& each :
           for_both_quarks(state.quarks, {weight * charges[0], weight * charges[1]}, one))
        all.push_back(std::move(each));
    }
    return all;
  };
  return std::make_unique<Process>(1, diagrams, detour);
}

std::unique_ptr<Process> two_photons(const State& state, Shift detour) {
  const auto diagrams = [state](double first, double second, Resolution resolution) {
    const double square = state.square(resolution);
    double step = step_of(state, resolution);
    if (!is_collinear({square, first, second}, step)) step = 0;
    const auto read = [](Triangle& own) {
      return std::vector{
          over(own.trace({pseudoscalar, along_1, along_2}), imaginary_unit * area(own))};
    };
    // The photons can change places, which gives the same again.
    const QuarkPointer& quark = state.quarks[0];
    return std::vector<Diagram>{
        {{quark, quark, quark},
         {Side{square, &state}, Side{{first, step}}, Side{{second, 0 - step}}},
         read,
         2}};
  };
  return std::make_unique<Process>(1, diagrams, detour);
}

std::unique_ptr<Process> radiative(const State& vector, const State& scalar, Charges charges,
                                   Shift detour) {
  const auto diagrams = [vector, scalar, charges](double q2, double /*second*/,
                                                  Resolution resolution) {
    const Side from{vector.square(resolution), &vector};
    const Side to{scalar.square(resolution), &scalar};
    double step = step_of(vector, resolution);
    if (!is_collinear({q2, from.square.real(), to.square.real()}, step)) step = 0;
    const auto read = [](Triangle& own) {
      return std::vector{over(own.trace({along_2, pseudoscalar, along_1}), -area(own))};
    };
    return for_both_quarks(vector.quarks, {charges[0], -charges[1]},
                           {{}, {Side{{q2, step}}, to, from}, read});
  };
  return std::make_unique<Process>(1, diagrams, detour);
}

std::unique_ptr<Process> strong_decay(const State& vector, const State& first, const State& second,
                                      const QuarkPointer& created, Shift detour) {
  const auto diagrams = [vector, first, second, created](double /*none*/, double /*none*/,
                                                         Resolution resolution) {
    const auto read = [](Triangle& own) {
      return std::vector{over(own.trace({in_plane, pseudoscalar, pseudoscalar}),
                              imaginary_unit * point_current(own))};
    };
    const std::array squares{vector.square(resolution), second.square(resolution),
                             first.square(resolution)};
    // A meson's square can take only a step that is below any tolerance.
    const double step = -least_mass_step * squares[0];
    return std::vector<Diagram>{
        {{vector.quarks[0], vector.quarks[1], created},
         {Side{{squares[0], is_collinear(squares, std::sqrt(-step * squares[0])) ? step : 0},
               &vector},
          Side{squares[1], &second}, Side{squares[2], &first}},
         read}};
  };
  return std::make_unique<Process>(1, diagrams, detour);
}

}  // namespace secondsheet::currents
