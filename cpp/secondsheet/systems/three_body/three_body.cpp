#include "secondsheet/systems/three_body/three_body.hpp"

#include <algorithm>

#include "secondsheet/numerics/conjugates.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/numerics/roots.hpp"
#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/three_body/solver.hpp"

namespace secondsheet::three_body {
namespace {

constexpr double least_gap = 0.02;  // from the poles, over the least of their mass and the range
constexpr double pair_rtol = 1e-4;
constexpr double amplitude_rtol = 1e-3;  // at most, of each solve; the norm needs a slope
constexpr double doubtful_share = 0.03;  // of the edge, by which a low degree may fall short of it
constexpr double slope_step = 3e-3;      // over the distance from the poles

struct Limit {
  [[nodiscard]] static std::size_t bytes() { return 0; }
  double mass;
};

// A state that may change places with a neighbour may have an altogether different amplitude.
void doubt_identity(std::vector<Estimate>& all, const std::vector<double>& overtaking) {
  if (overtaking.back() == 0 && (overtaking.size() == 1 || overtaking.rbegin()[1] == 0)) return;
  double largest = 0;
  for (const Estimate& own : all) largest = std::max(largest, modulus(own.value));
  for (Estimate& own : all) own.error = std::max(own.error, largest);
}

[[noreturn]] void refuse_continuum() {
  throw Inaccessible(
      "this eigenvalue lies in the continuum of a bound pair and a third particle, or too near it "
      "to tell, and has no amplitude; take a lower state");
}

}  // namespace

ThreeBody::ThreeBody(Numbers numbers, std::shared_ptr<const Constituents> constituents,
                     std::vector<const Solvable*> pairs, double coupling, int rough_degree)
    : numbers_(std::move(numbers)),
      constituents_(std::move(constituents)),
      pairs_(std::move(pairs)),
      coupling_(coupling),
      rough_degree_(rough_degree) {
  const Flavours& own = numbers_.flavours;
  require(
      own.size() >= 1 && own.size() <= max_flavours && own.spectators.size() == own.signs.size() &&
          own.cycle.size() == own.signs.size() * own.signs.size() &&
          numbers_.two_spin == constituents_->two_spin() && numbers_.two_j <= 3 * numbers_.two_spin,
      "three particles have up to six flavours, and J up to 3/2");
}

double ThreeBody::pole_limit(double mass) const {
  const double pole = constituents_->first_pole(mass / 3).real();
  const double range = constituents_->ranges()[1];
  return 3 * (pole - least_gap * std::clamp(range, 0.1 * pole, pole));
}

void ThreeBody::require_clear(Complex sqrt_t) const {
  const double mass = 2 * sqrt_t.imag();
  if (mass > pole_limit(mass)) {
    throw Inaccessible("a third of the mass comes too near the pole of a propagator past Re M = " +
                       mass_text(pole_limit(infinity)) + "; stay below that");
  }
}

std::string ThreeBody::mass_text(double mass) const {
  return to_text(mass) + " " + constituents_->unit();
}

Estimate ThreeBody::edge(double mass, int direction) const {
  Request request{Observable::inverse_eigenvalues};
  request.rtol = pair_rtol;
  request.ranking.direction = direction < 0 ? -1 : 1;
  Estimate largest{0.0, 0};
  for (const Solvable* pair : pairs_) {
    const Estimate own = pair->solve(request, {{0, mass / 3}})[0];
    const double rank = request.ranking.of(1.0 / own.value);
    if (rank > largest.value.real()) largest = {rank, own.error / std::norm(own.value)};
  }
  return largest;
}

double ThreeBody::mass_limit() const {
  const auto find = [this] {
    const auto miss = [this](double square) {
      return coupling_ * edge(std::sqrt(square), coupling_ < 0 ? -1 : 1).value.real() *
             (coupling_ < 0 ? -1 : 1);
    };
    std::array<double, 2> squares{0, std::pow(pole_limit(infinity), 2)};
    std::array<double, 2> values{miss(squares[0]), 0};
    if (values[0] >= 1) return 0.0;
    // The pair is slow next to its threshold, so that is approached in steps.
    const double top = squares[1];
    for (double rest = 0.3; values[1] < 1; rest = rest > 0.01 ? 0.3 * rest : 0) {
      squares[1] = top * (1 - rest);
      values[1] = miss(squares[1]);
      if (values[1] < 1 && rest == 0) return std::sqrt(top);
    }
    Bracket bracket{squares[0], squares[1]};
    for (int step = 0; step < 30 && std::abs(values[1] - 1) > pair_rtol; ++step) {
      const double share = (1 - 1 / values[1]) / (1 / values[0] - 1 / values[1]);
      squares = {squares[1], bracket.confined(squares[1] + share * (squares[0] - squares[1]))};
      values = {values[1], miss(squares[1])};
      bracket.narrow(squares[1], values[1] < 1);
    }
    return std::sqrt(squares[1]);
  };
  return known_.get({0}, [&] { return std::make_shared<const Limit>(Limit{find()}); })->mass;
}

std::size_t ThreeBody::value_count(const Request& request, const Point& point) const {
  if (request.observable != Observable::eigenfunction) return request.count;
  return point.angles.size() * resting_entries(States(numbers_, first_degree)).size();
}

std::vector<Estimate> ThreeBody::eigenvalues(const Request& request, Complex sqrt_t) const {
  const bool real = sqrt_t.real() == 0;
  Solver solver(*this, request, real, request.rtol);
  require_clear(sqrt_t);
  const Ranking ranking = solver.ranking();
  const Estimate least = rough_degree_ > 0 ? Estimate{request.ranking.floor, 0}
                                           : edge(2 * sqrt_t.imag(), ranking.direction);
  const double rank = least.value.real();
  const double floor = rough_degree_ > 0 ? rank : (1 - doubtful_share) * rank;
  const auto solve = [&](int degree) {
    solver.start(degree, sqrt_t);
    std::vector<Reading> all;
    for (const Eigenstate& state : solver.states_at(sqrt_t, floor)) {
      // In the continuum it need only be known to lie there.
      all.push_back({state.value, state.noise, (rank - ranking.of(state.value)) / request.rtol});
    }
    if (real || sqrt_t.imag() == 0) order_conjugates(all);
    all.resize(request.count, {solver.below(floor), 0, infinity});
    return all;
  };
  const auto widen = [](std::vector<Estimate>& all, const std::vector<double>& overtaking) {
    for (std::size_t k = 0; k < all.size(); ++k) all[k].error += overtaking[k];
  };
  std::vector<Estimate> found = solver.converge(eigenvalue_power, solve, widen);
  for (auto& [value, error] : found) {
    const bool is_lost = rough_degree_ == 0 && !(ranking.of(value) - error > rank + least.error);
    if ((real || sqrt_t.imag() == 0) && std::abs(value.imag()) < error) value.imag(0);
    error =
        is_lost ? std::nan("") : error / std::max(modulus(value) * (modulus(value) - error), 0.0);
    value = is_lost ? std::nan("") : 1.0 / value;
  }
  return found;
}

std::vector<Estimate> ThreeBody::shares(const Request& request, Complex sqrt_t) const {
  Solver solver(*this, request, sqrt_t.real() == 0, request.rtol);
  require_clear(sqrt_t);
  const auto solve = [&](int degree) {
    solver.start(degree, sqrt_t);
    const Eigenstate state = std::move(solver.states_at(sqrt_t, -infinity, true).back());
    const std::array<Complex, 4> own = solver.equation().by_orbital(state.vector);
    std::vector<Reading> all;
    all.reserve(own.size());
    for (const Complex part : own)
      all.push_back({part / (own[0] + own[1] + own[2] + own[3]), state.impurity(), 1});
    return all;
  };
  return solver.converge(eigenvalue_power, solve, doubt_identity);
}

std::vector<Estimate> ThreeBody::normalised(
    const Request& request, Complex sqrt_t, std::size_t points, bool whole,
    const std::function<std::vector<Complex>(const AmplitudeValues&, std::size_t)>& value_at)
    const {
  Solver solver(*this, request, sqrt_t.real() == 0, std::min(request.rtol, amplitude_rtol));
  require_clear(sqrt_t);
  const Ranking ranking = solver.ranking();
  const double rank = edge(2 * sqrt_t.imag(), ranking.direction).value.real();
  const double pole = 1.5 * constituents_->first_pole(2 * sqrt_t.imag() / 3).real();
  const double step = slope_step * (pole * pole - std::pow(sqrt_t.imag(), 2));  // in t = -M²/4
  const Complex t{(sqrt_t * sqrt_t).real(), 2 * sqrt_t.real() * sqrt_t.imag()};
  std::optional<std::size_t> leading;
  std::vector<Complex> eigenvalues;
  const auto solve = [&](int degree) {
    solver.start(degree, sqrt_t);
    const Complex beside = solver.states_at(std::sqrt(t + step), -infinity, true).back().value;
    const Eigenstate state = std::move(solver.states_at(sqrt_t, -infinity, true).back());
    eigenvalues.push_back(state.value);
    const Complex slope = (state.value / beside - 1.0) / (4 * step);
    Complex factor = std::sqrt(solver.equation().propagators().z2 / (3.0 * state.norm * slope));
    // The norm leaves a sign open, or at a real mass a power of i. One large entry fixes it for
    // all degrees.
    const std::vector<Complex> typical =
        AmplitudeValues(solver.equation(), state.vector, false)
            .at_resting_pair(0.1 * solver.equation().radii().scale, 0.4);
    if (!leading) {
      leading = std::max_element(typical.begin(), typical.end(),
                                 [](Complex a, Complex b) { return std::norm(a) < std::norm(b); }) -
                typical.begin();
    }
    factor *=
        std::polar(1.0, -0.5 * pi * std::round(std::arg(factor * typical[*leading]) / (0.5 * pi)));
    const AmplitudeValues values(solver.equation(), state.vector, whole);
    std::vector<std::vector<Complex>> rows(points);
    parallel_for(points, request.threads, [&](std::size_t k) { rows[k] = value_at(values, k); });
    const double noise =
        slope_step + state.impurity() + state.noise / modulus(state.value - beside);
    std::vector<Reading> all;
    for (const std::vector<Complex>& row : rows) {
      double largest = 0;
      for (const Complex value : row) largest = std::max(largest, modulus(factor * value));
      for (const Complex value : row) all.push_back({factor * value, noise * largest, largest});
    }
    return all;
  };
  std::vector<Estimate> found = solver.converge(pointwise_power, solve, doubt_identity);
  if (!(ranking.of(eigenvalues.back()) -
            modulus(eigenvalues.back() - eigenvalues[eigenvalues.size() - 3]) >
        rank))
    refuse_continuum();
  return found;
}

std::vector<Estimate> ThreeBody::amplitude(const Request& request, Complex sqrt_t,
                                           const std::vector<std::array<Momentum, 2>>& points,
                                           bool whole) const {
  return normalised(request, sqrt_t, points.size(), whole,
                    [&](const AmplitudeValues& values, std::size_t k) {
                      return values.at(points[k][0], points[k][1]);
                    });
}

std::vector<Estimate> ThreeBody::solve(const Request& request, const Point& point) const {
  check_request(request, point);
  require(is_homogeneous(request.observable),
          "three particles with ladders have eigenvalues and amplitudes only");
  require(point.radius.imag() == 0, "the amplitude of three particles needs real X >= 0");
  if (value_count(request, point) == 0) return {};
  return in_any_quadrant(point, [&](const Point& folded) {
    if (request.observable == Observable::inverse_eigenvalues)
      return eigenvalues(request, folded.sqrt_t);
    return normalised(request, folded.sqrt_t, folded.angles.size(), true,
                      [&](const AmplitudeValues& values, std::size_t k) {
                        return values.at_resting_pair(
                            folded.radii.empty() ? folded.radius.real() : folded.radii[k],
                            folded.angles[k]);
                      });
  });
}

}  // namespace secondsheet::three_body
