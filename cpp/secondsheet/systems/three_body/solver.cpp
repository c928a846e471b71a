#include "secondsheet/systems/three_body/solver.hpp"

#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::three_body {
namespace {

constexpr int max_degree = 60;
constexpr int max_hyperradii = 60;
constexpr double usual_share = 0.5;       // of the limit of memory, which a tolerance may ask for
constexpr int last_searched_degree = 6;   // above it, several states are only followed
constexpr double iteration_share = 0.01;  // of the tolerance
constexpr double least_gap_taken = 0.02;  // over λ, from the states that are not followed
constexpr int cheap_degree = 12;  // past it, a loose tolerance needs fewer further hyperradii
constexpr double loose_rtol = 3e-5;
constexpr int patient_degree = 28;  // which takes seconds; only a tolerance below the next goes on
constexpr double patient_rtol = 5e-4;
constexpr double least_rtol = 1e-7;
// A state that lies further down still can rise through a gap, a period later. So a gap is trusted
// only if it is this much wider than its own error, and than those of the gaps above it.
constexpr double gap_safety = 3;

// A narrow force holds states at hyperradii far below the scale. The usual nodes resolve the first
// of these ratios, and the most that there can be the second.
constexpr double usual_contrast = 4.5;
constexpr double greatest_contrast = 40;

// This gave the least radial error, from scalars with a light exchange to bottom quarks.
double scale_for(double binding, double range) {
  return 1.45 * binding + 0.9 * std::sqrt(range * std::min(range, binding));
}

bool are_conjugate(Complex a, Complex b) {
  return modulus(a - std::conj(b)) < 0.1 * std::abs(a.imag());
}

}  // namespace

ThreeBody::Solver::Solver(const ThreeBody& system, const Request& request, bool real, double rtol)
    : system_(system), request_(request), team_(request.threads), real_(real), rtol_(rtol) {
  require(request.method == Method::harmonic && !request.contour && request.sheet == 1,
          "three particles with ladders take no contour, no other method and no sheet=2; leave "
          "them out");
  require(
      request.radial_nodes == 0 || request.angular_nodes > 0,
      "for three particles radial_nodes goes with angular_nodes, which is the degree; give both");
  const Constituents& three = *system.constituents_;
  const double contrast = scale_for(1, three.ranges()[1]) / std::sqrt(three.narrowest());
  if (contrast > greatest_contrast) {
    throw Inaccessible(
        "the narrowest and the widest part of the force are too far apart for three particles; "
        "widen the first, or lighten the heaviest exchange");
  }
  crowding_ = std::max(contrast / usual_contrast, 1.0);
  if (request.angular_nodes == 0) return;
  require(request.angular_nodes >= first_degree + period,
          "angular_nodes is the degree here, and an error needs at least 10; give more");
  int most = first_degree;
  while (most < request.angular_nodes && affords(most + 1, 1)) ++most;
  if (most < request.angular_nodes || request.radial_nodes > max_hyperradii) {
    throw std::invalid_argument(
        "angular_nodes is the degree here. Within the limit of 2 GB it can be " +
        std::to_string(most) + " at most, and radial_nodes 60; ask for fewer");
  }
}

// Three different quarks can have their states in close pairs, and one of a pair needs the other.
int ThreeBody::Solver::followed() const {
  const bool is_excited = request_.count > 1 && system_.rough_degree_ == 0;
  return request_.count + (is_excited || system_.numbers_.flavours.size() == max_flavours ? 1 : 0);
}

int ThreeBody::Solver::nodes_at(int degree) const {
  const int spared = rtol_ < loose_rtol ? 0 : std::max(degree - cheap_degree, 0) / 4;
  const int usual = 4 + degree / 2 - spared;
  // Even at the limit they grow with the degree, or their error would not show.
  if (request_.radial_nodes == 0)
    return std::min(static_cast<int>(crowding_ * usual), max_hyperradii - 15 + degree / 2);
  return std::clamp(request_.radial_nodes - (request_.angular_nodes - degree) / 2, 4,
                    max_hyperradii);
}

bool ThreeBody::Solver::affords(int degree, double share) const {
  return degree <= max_degree &&
         Faddeev::bytes(system_.numbers_, {degree, nodes_at(degree), 1},
                        std::max(request_.states(), followed()), real_) <= share * max_bytes;
}

void ThreeBody::Solver::start(int degree, Complex sqrt_t) {
  const Complex shift = 2.0 / 3 * sqrt_t;
  const Complex pole = system_.constituents_->first_pole(shift.imag());
  const double binding = std::sqrt(modulus(pole * pole + shift * shift));
  const double scale = scale_for(binding, system_.constituents_->ranges()[1]);
  equation_.reset();  // first, so that two are never in memory
  equation_ = std::make_unique<Faddeev>(system_.numbers_, *system_.constituents_, system_.cycles_,
                                        Sizes{degree, nodes_at(degree), scale}, request_.threads);
  energy_.reset();
}

std::vector<Eigenstate> ThreeBody::Solver::states_at(Complex sqrt_t, double floor, bool sharp) {
  const double rtol = std::max(rtol_, least_rtol);
  if (energy_ != sqrt_t) equation_->move_to(sqrt_t, 4 - std::log(std::min(rtol, 1e-3)));
  const int count = followed();
  if (equation_->states().top <= last_searched_degree &&
      (count > 1 || (!energy_ && floor > -infinity)))
    start_.reset();
  energy_ = sqrt_t;
  std::vector<Eigenstate> states = eigenstates(
      *equation_, {count, ranking(floor), iteration_share * std::min(rtol, 1e-2), sharp}, start_);
  eigenvalues_.assign(count, below(std::max(floor, 0.0)));
  for (std::size_t k = 0; k < states.size(); ++k) eigenvalues_[k] = states[k].value;
  if (states.size() > 1 || (!start_ && !states.empty())) {
    start_ = Start{
        {}, static_cast<int>(states.size()), std::clamp(states.back().gap, least_gap_taken, 1.0)};
    for (std::size_t k = 0; k < states.size(); ++k) {
      // The real and imaginary parts of a conjugate pair span both of its states.
      const bool is_second = k > 0 && are_conjugate(states[k].value, states[k - 1].value);
      start_->seeds.push_back(
          equation_->seed_of(states[is_second && real_ ? k - 1 : k].vector, is_second ? -1 : 1));
    }
  }
  if (states.size() > request_.count) states.pop_back();
  return states;
}

// What lies in the continuum stays there.
std::vector<double> ThreeBody::Solver::overtaking(const std::vector<Estimate>& gaps) const {
  std::vector<double> all(request_.count);
  double error = 0;
  for (std::size_t k = 0; k < gaps.size(); ++k) {
    error = std::max(error, gaps[k].error);
    const double excess = error - gaps[k].value.real() / gap_safety;
    if (excess > 0 &&
        ranking().of(eigenvalues_[k + 1]) >
            system_.edge(2 * energy_.value_or(0).imag(), ranking().direction).value.real())
      all[k] = excess;
  }
  return all;
}

std::vector<Estimate> ThreeBody::Solver::converge(
    double power, const std::function<std::vector<Reading>(int)>& solve,
    const Widening& widen) const {
  std::vector<Estimate> all;
  if (system_.rough_degree_ > 0) {
    for (const Reading& own : solve(system_.rough_degree_)) all.push_back({own.value, own.noise});
    return all;
  }
  const auto affordable = [this](int degree) {
    return affords(degree, usual_share) &&
           (degree <= patient_degree || request_.rtol < patient_rtol);
  };
  // The gaps between the states go along with the results, and so get errors of their own.
  const int gaps = followed() - 1;
  const auto with_gaps = [&](int degree) {
    std::vector<Reading> readings = solve(degree);
    for (int k = 0; k < gaps; ++k) {
      const Complex own = eigenvalues_[k];
      const Complex next = eigenvalues_[k + 1];
      const double gap = real_ && are_conjugate(own, next) ? modulus(own - next)
                                                           : ranking().of(own) - ranking().of(next);
      readings.push_back({gap, 0, infinity, modulus(own)});
    }
    return readings;
  };
  const auto widen_results = [&](std::vector<Estimate>& found) {
    std::vector<Estimate> results(found.begin(), found.end() - gaps);
    widen(results, overtaking({found.end() - gaps, found.end()}));
    std::copy(results.begin(), results.end(), found.begin());
  };
  const Constituents& three = *system_.constituents_;
  const double resolving = three.ranges()[1] / three.first_pole(0).real();
  all = climb({request_.rtol, power, request_.angular_nodes, affordable, resolving, widen_results},
              with_gaps);
  all.resize(all.size() - gaps);
  return all;
}

}  // namespace secondsheet::three_body
