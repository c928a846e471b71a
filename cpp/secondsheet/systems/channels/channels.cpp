#include "secondsheet/systems/channels/channels.hpp"

#include <algorithm>

#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/fermions/spinors.hpp"

namespace secondsheet::channels {
namespace {

// r³ dr G Ψ² of a fermion and a scalar, with G ∝ 1/r³ and Ψ ∝ 1/r².
constexpr double spinor_falloff = 3;

bool has(const std::vector<int>& list, int channel) {
  return std::find(list.begin(), list.end(), channel) != list.end();
}

// The sum over n is slow or diverges where this nears the exchanged mass. A path climbs to the
// highest branch point, so the kernel meets twice that height between the path and its mirror
// image, and the height plus the relative energy between the path and a state on shell.
double crowding(const std::vector<Channel>& channels, const std::array<Complex, 2>& share) {
  double height = 0;
  double energy = 0;
  for (const Channel& channel : channels) {
    for (int side = 0; side < 2; ++side)
      height = std::max(height, share[side].imag() - lightest_mass(channel.propagators[side]));
    if (channel.kinematics.on_shell)
      energy = std::max(energy, std::abs((channel.kinematics.share[0] - share[0]).imag()));
  }
  return height + std::max(height, energy);
}

// The shares, moved to where the `crowding` is least if that is worth it. Each channel's
// kinematics still has the shares that suit it alone.
std::array<Complex, 2> relieved(const std::vector<Channel>& channels, std::array<Complex, 2> share,
                                double exchanged) {
  constexpr double crowded = 0.6;  // of the exchanged mass
  constexpr double clear_gain = 0.85;
  const double present = crowding(channels, share);
  if (!(present > crowded * exchanged)) return share;
  const auto moved = [&share](double by) {
    return std::array{share[0] + Complex(0, by), share[1] - Complex(0, by)};
  };
  // It is convex, so a third of the range can go in each step.
  double low = -0.9 * share[0].imag();
  double high = 0.9 * share[1].imag();
  for (int step = 0; step < 40; ++step) {
    const double third = (high - low) / 3;
    if (crowding(channels, moved(low + third)) < crowding(channels, moved(high - third))) {
      high -= third;
    } else {
      low += third;
    }
  }
  const double least = crowding(channels, moved(low));
  const bool clears = least < exchanged && present > clear_gain * exchanged;
  return least < (clears ? 0.99 : clear_gain) * present ? moved(low) : share;
}

}  // namespace

CoupledChannels::CoupledChannels(std::vector<std::array<double, 2>> masses, std::vector<Term> terms,
                                 forces::Forces forces,
                                 std::optional<fermions::DiracAlgebra> spinors)
    : masses_(std::move(masses)),
      terms_(std::move(terms)),
      forces_(std::move(forces)),
      spinors_(std::move(spinors)) {
  const std::size_t count = masses_.size();
  require(count > 0 && (spinors_ || !(terms_.empty() && forces_.empty())),
          "coupled channels need a channel and a kernel");
  require(!spinors_ || spinors_->sides.size() == 1, "a channel can hold one fermion at most");
  for (const auto& pair : masses_) require(pair[0] > 0 && pair[1] > 0, "masses must be positive");
  const auto check = [count](const std::vector<double>& matrix) {
    require(matrix.size() == count * count, "each term needs a matrix between the channels");
    for (std::size_t k = 0; k < matrix.size(); ++k) {
      require(matrix[k] == matrix[k % count * count + k / count],
              "the matrix of couplings must be symmetric");
    }
  };
  for (const Term& term : terms_) check(term.channels);
  for (const forces::DerivativeExchange& exchange : forces_.exchanges) check(exchange.channels);
}

std::size_t CoupledChannels::value_count(const Selection& selection, const Request& request,
                                         const Point& point) {
  if (request.observable == Observable::inverse_eigenvalues)
    return request.copies() * request.count;
  if (request.observable == Observable::eigenfunction)
    return point.angles.size() * selection.wanted.size();
  return request.copies() * request.couplings.size() * selection.wanted.size() *
         selection.wanted.size();
}

// The kernel is diagonal in n only if all channels share the momentum alike. The shares lie midway
// between those that suit the channels on shell, or else those that are open or nearly so,
// unless that crowds a light exchange.
Equation CoupledChannels::equation_at(const std::vector<int>& on_shell, const Request& request,
                                      Complex sqrt_t) const {
  Equation equation{{}, {}, terms_};
  double nearest = infinity;
  for (int a = 0; a < static_cast<int>(masses_.size()); ++a) {
    const PropagatorPair pair{Propagator{{masses_[a][0]}}, Propagator{{masses_[a][1]}}};
    equation.channels.push_back(
        {pair, kinematics_at(pair, std::nullopt, sqrt_t, has(on_shell, a))});
    nearest = std::min(nearest, std::abs(threshold(pair) - sqrt_t.imag()));
  }
  std::vector<std::pair<double, int>> leanings;
  for (int a = 0; a < static_cast<int>(masses_.size()); ++a) {
    const auto [first, second] = masses_[a];
    if (has(on_shell, a)) leanings.emplace_back((first - second) * (first + second), a);
    if (on_shell.empty() && 0.5 * (first + second) - sqrt_t.imag() <= nearest)
      leanings.emplace_back((first - second) / (first + second), a);
  }
  const auto [low, high] = std::minmax_element(leanings.begin(), leanings.end());
  std::array<Complex, 2> share = equation.channels[low->second].kinematics.share;
  for (int side = 0; side < 2 && low->first != high->first; ++side)
    share[side] = 0.5 * (share[side] + equation.channels[high->second].kinematics.share[side]);
  share = relieved(equation.channels, share,
                   std::min(equation.outline().lightest(), forces_.lightest()));
  if (request.observable == Observable::eigenfunction) {
    const auto [first, second] =
        *std::min_element(masses_.begin(), masses_.end(),
                          [](const auto& a, const auto& b) { return a[0] + a[1] < b[0] + b[1]; });
    const Complex total = 2.0 * equation.channels[0].kinematics.sqrt_t;
    share = {first / (first + second) * total, second / (first + second) * total};
  }
  bool even = !spinors_;
  for (Channel& channel : equation.channels) {
    Kinematics& own = channel.kinematics;
    if (own.on_shell) own.on_shell->time = own.share[0] - share[0];
    own.share = share;
    own.even = share[0] == share[1] && channel.propagators[0] == channel.propagators[1];
    even = even && own.even;
  }
  require(request.time_parity == 0 || even,
          "time_parity is a symmetry only if each channel has equal masses; leave it out");
  if (has_free_partition(request)) forces_.suit_shares(equation.channels);
  if (spinors_) {
    for (const fermions::DiracStructure& own : spinors_->structures)
      equation.structures.push_back({own.l, 0});
    equation.numerator = fermions::numerator_of(*spinors_, equation.channels);
    equation.falloff = spinor_falloff;
  } else {
    equation.structures = {
        {request.l, is_homogeneous(request.observable) ? request.time_parity : int{even}}};
  }
  put_kernel(equation);
  return equation;
}

std::vector<Estimate> CoupledChannels::solve_in_quadrant(Selection selection,
                                                         const Request& request,
                                                         const Point& point) const {
  const bool homogeneous = is_homogeneous(request.observable);
  // An odd function vanishes on shell, and the Born term is the same on every sheet.
  if (request.time_parity < 0 || request.observable == Observable::born) selection.crossed.clear();
  std::vector<int> on_shell = homogeneous ? std::vector<int>{} : selection.wanted;
  for (const int a : selection.crossed) {
    if (!has(on_shell, a)) on_shell.push_back(a);
  }
  // At its threshold a channel scatters only in the s wave.
  const auto is_silent = [&](int a) {
    return (spinors_ ? spinors_->states[0].l : request.l) > 0 &&
           point.sqrt_t == Complex(0, 0.5 * (masses_[a][0] + masses_[a][1]));
  };
  on_shell.erase(std::remove_if(on_shell.begin(), on_shell.end(), is_silent), on_shell.end());
  const std::size_t parts = request.observable == Observable::eigenfunction ? structures() : 1;
  std::vector<Estimate> values(parts * value_count(selection, request, point), {0.0, 0.0});
  if (!homogeneous && on_shell.empty()) return values;
  Equation equation = equation_at(on_shell, request, point.sqrt_t);
  require(on_shell.empty() || equation.outline().lightest() > 0,
          "beta = 0 has no on-shell amplitude or second sheet, which diverge in the infrared; use "
          "first-sheet eigenvalues, or beta > 0");
  for (const int a : on_shell) {
    equation.externals.push_back({a, {1.0}, has(selection.crossed, a)});
    if (spinors_)
      equation.externals.back().amplitudes =
          fermions::spinor_of(*spinors_, spinors_->states[0], equation, a);
  }
  std::vector<Estimate> found = solve_equation(equation, request, point);
  if (request.observable == Observable::inverse_eigenvalues) return found;
  const std::size_t wanted = selection.wanted.size();
  if (homogeneous) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::size_t component = selection.wanted[k / parts % wanted] * parts + k % parts;
      values[k] = found[component * point.angles.size() + k / (parts * wanted)];
    }
    return values;
  }
  const std::size_t size = on_shell.size();
  const auto place = [&](std::size_t k) -> std::size_t {
    return std::find(on_shell.begin(), on_shell.end(), selection.wanted[k]) - on_shell.begin();
  };
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::size_t row = place(k / wanted % wanted);
    const std::size_t column = place(k % wanted);
    if (row < size && column < size)
      values[k] = found[(k / (wanted * wanted) * size + row) * size + column];
  }
  return values;
}

std::vector<Estimate> CoupledChannels::solve(const Selection& selection, const Request& request,
                                             const Point& point) const {
  check_request(request, point);
  require(request.method == Method::harmonic,
          "method=\"direct\" does not serve coupled channels; leave it out");
  const Observable observable = request.observable;
  require(is_homogeneous(observable) || observable == Observable::partial_wave ||
              observable == Observable::born || observable == Observable::rescattering,
          "coupled channels have eigenvalues, eigenfunctions and partial waves only");
  for (const std::vector<int>* list : {&selection.crossed, &selection.wanted}) {
    for (const int a : *list)
      require(a >= 0 && a < static_cast<int>(masses_.size()), "there is no such channel");
  }
  if (value_count(selection, request, point) == 0) return {};
  std::vector<Estimate> values = in_any_quadrant(
      point, [&](const Point& folded) { return solve_in_quadrant(selection, request, folded); });
  const bool mirrored = point.sqrt_t.real() * point.sqrt_t.imag() < 0;
  if (spinors_ && mirrored && observable == Observable::eigenfunction) {
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k].value *= fermions::mirror_sign(*spinors_, k % structures());
  }
  return values;
}

}  // namespace secondsheet::channels
