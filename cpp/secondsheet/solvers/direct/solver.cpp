#include "secondsheet/solvers/direct/solver.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <string>

#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/solvers/direct/observables.hpp"

namespace secondsheet::direct {
namespace {

// Refinement stops short of these. An eigenproblem needs no factorisation, so it can be larger.
constexpr int max_refined_unknowns = 1500;
constexpr int max_refined_eigen_unknowns = 2400;
constexpr double max_kernel_work = 4e8;
constexpr double max_factorisation_work = 7e9;  // the sum of the cubes of the sizes

// Where z is continued, a few finer grids in a row may bring no gain.
constexpr int patience = 4;
constexpr double depth_step = 3;
constexpr int max_z_pairs = 64;
constexpr double radial_caution = 3;
// Two grids can agree by accident, so this share of the step before sets a floor.
constexpr double earlier_share = 0.03;

using Errors = std::vector<double>;
using Values = std::vector<Reading>;

void require_fit(double radial_nodes, double z_nodes) {
  const double unknowns = radial_nodes * z_nodes;
  if (unknowns <= max_unknowns) return;
  const auto whole = [](double number) { return std::to_string(static_cast<long long>(number)); };
  throw std::invalid_argument(
      "a direct grid of " + whole(radial_nodes) + " radial nodes by " + whole(z_nodes) +
      " unknowns in z needs " + whole(std::min(std::ceil(32e-9 * unknowns * unknowns), 1e18)) +
      " GB, and at most " + std::to_string(max_unknowns) +
      " unknowns are allowed; lower radial_nodes or angular_nodes, or use method=\"harmonic\"");
}

// The depth at which the radial grid has about `nodes` nodes.
double depth_for(const Route& route, int nodes) {
  double low = 2 * depth_step;
  double high = 1500;
  while (high - low > 0.1) {
    const double middle = std::sqrt(low * high);
    (static_cast<int>(RadialGrid(route, middle).nodes().size()) > nodes ? high : low) = middle;
  }
  return low;
}

// The solutions on a family of grids, each found once: `level` refines r, and `rung` refines z.
class Grids {
 public:
  explicit Grids(const Problem& problem)
      : problem_(problem), request_(problem.request), route_(route_for(problem)) {
    const double target = std::clamp(-std::log(request_.rtol), 7.0, max_depth - 2 * depth_step);
    quadrature_depth_ = target - 1;
    if (request_.angular_nodes > 0) {
      if (request_.angular_nodes > 2 * max_z_pairs) {
        require_fit(std::max(request_.radial_nodes, 1), z_nodes_of(0.5 * request_.angular_nodes));
        throw std::invalid_argument("angular_nodes must be at most " +
                                    std::to_string(2 * max_z_pairs) +
                                    " with method=\"direct\"; lower it");
      }
      int pairs = std::max(2, (request_.angular_nodes + 1) / 2);
      for (; pairs > 0 && pairs_.size() < 3; pairs = 3 * pairs / 4)
        pairs_.insert(pairs_.begin(), pairs);
    } else {
      for (int pairs = 1; pairs <= max_z_pairs; pairs += 1 + pairs / 4) pairs_.push_back(pairs);
    }
    if (request_.radial_nodes > 0) {
      require_fit(request_.radial_nodes, z_nodes_of(pairs_[first_rung()]));
      const double depth = depth_for(route_, request_.radial_nodes);
      depths_ = {std::min(depth - depth_step, 0.75 * depth), depth};
    } else {
      // Each further eigenvalue oscillates more, and each l is more peaked.
      const double extra = is_homogeneous(request_.observable) ? 0.3 * (request_.count - 1) : 0.0;
      const double first =
          std::min(quadrature_depth_, 13.0) + std::min(extra + 0.3 * problem.l(), 12.0);
      for (int level = 0; level < 16; ++level) depths_.push_back(first + depth_step * level);
    }
    require_fit(static_cast<double>(radial(1).nodes().size()), z_nodes_of(pairs_[first_rung()]));
  }

  [[nodiscard]] int first_rung() const { return std::min(2, static_cast<int>(pairs_.size()) - 1); }

  [[nodiscard]] bool continues_z() const { return !route_.corners.empty(); }

  [[nodiscard]] double nominal_error(int level) const { return std::exp(-depths_[level]); }

  // Whether the grid exists, and is within the limits of refinement.
  bool affordable(int level, int rung) {
    if (level >= static_cast<int>(depths_.size()) || rung >= static_cast<int>(pairs_.size()))
      return false;
    const double unknowns =
        static_cast<double>(radial(level).nodes().size()) * z_nodes_of(pairs_[rung]);
    const bool homogeneous = is_homogeneous(request_.observable);
    return unknowns <= (homogeneous ? max_refined_eigen_unknowns : max_refined_unknowns) &&
           work_ + work_per_unknown_ * unknowns < max_kernel_work &&
           (homogeneous || factorisation_work_ + std::pow(unknowns, 3) < max_factorisation_work);
  }

  const Values& values(int level, int rung) {
    Values& known = values_[{level, rung}];
    if (known.empty()) {
      const double depth = std::min(quadrature_depth_ + 0.7 * depth_step * level, max_depth);
      DenseOperator dense(problem_, route_, radial(level),
                          static_cast<int>(z_nodes_of(pairs_[rung])), depth);
      for (const auto [value, noise] : observe(problem_, dense)) known.push_back({value, noise});
      work_ += dense.work();
      factorisation_work_ += std::pow(dense.size(), 3);
      work_per_unknown_ = dense.work() / dense.size();
    }
    return known;
  }

 private:
  [[nodiscard]] double z_nodes_of(double pairs) const {
    return problem_.folded() ? pairs : 2 * pairs;
  }

  const RadialGrid& radial(int level) {
    return radial_.try_emplace(level, route_, depths_[level]).first->second;
  }

  const Problem& problem_;
  const Request& request_;
  Route route_;
  double quadrature_depth_;
  std::vector<double> depths_;
  std::vector<int> pairs_;  // of nodes ±z
  std::map<int, RadialGrid> radial_;
  std::map<std::pair<int, int>, Values> values_;
  double work_ = 0;
  double factorisation_work_ = 0;
  double work_per_unknown_ = 0;
};

class Refinement {
 public:
  explicit Refinement(const Problem& problem)
      : request_(problem.request), grids_(problem), rung_(grids_.first_rung()) {}

  // The next grids on which both r and z have been checked.
  std::optional<Trial> next() {
    while (!at_limit_) {
      const Errors angular = angular_errors();
      const double angular_excess = excess(angular, grids_.values(level_, rung_));
      const bool can_climb = angular_excess > 0.5 && grids_.affordable(level_ + 1, rung_ + 1);
      // An error that no longer falls with the nodes in z may be the radial grid's.
      const bool stalled = angular_excess > 0.7 * last_excess_;
      const bool ahead = angular_excess * request_.rtol < grids_.nominal_error(level_);
      last_excess_ = angular_excess;
      if (can_climb && !stalled && !ahead) {
        ++rung_;
        continue;
      }
      const Values& values = grids_.values(level_ + 1, rung_);
      Trial trial = compare_levels(angular);
      Errors radial(angular.size());
      for (std::size_t i = 0; i < radial.size(); ++i) {
        radial[i] = trial.values[i].error - values[i].noise - angular[i];
        // Where z is continued, its high powers grow and amplify every other error.
        if (grids_.continues_z()) trial.noise[i] = trial.values[i].error;
      }
      if (excess(radial, values) > std::max(0.5, 0.5 * angular_excess) &&
          grids_.affordable(level_ + 2, rung_)) {
        ++level_;
        last_excess_ = infinity;
      } else if (can_climb) {
        ++rung_;
      } else {
        at_limit_ = true;
      }
      return trial;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool is_ranked() const {
    return request_.observable == Observable::inverse_eigenvalues;
  }

  // How far each value moved. The last eigenvalue is there only to change places.
  [[nodiscard]] Errors changes(const Values& fine, const Values& coarse) const {
    Errors moved(fine.size() - (is_ranked() ? 1 : 0));
    for (std::size_t i = 0; i < moved.size(); ++i) {
      moved[i] = change_of(coarse, fine, i, is_ranked());
      if (std::isnan(moved[i])) moved[i] = infinity;
    }
    return moved;
  }

  // The grid has no aim to go by, so what it left out is given as each reading's scale.
  Trial compare_levels(const Errors& angular) {
    const Values& coarse = grids_.values(level_, rung_);
    Values fine = grids_.values(level_ + 1, rung_);
    const Errors before = level_ > 0 ? changes(coarse, grids_.values(level_ - 1, rung_)) : Errors{};
    for (std::size_t i = 0; i < angular.size(); ++i) {
      const double nominal = 4 * grids_.nominal_error(0) * modulus(fine[i].value);
      fine[i].scale = angular[i] + earlier_share * (level_ > 0 ? before[i] : nominal);
    }
    Trial trial = compare({{0, 0}, coarse}, {{0, 1}, std::move(fine)},
                          {radial_caution, is_ranked(), 1, 1, 0});
    trial.values.resize(angular.size());
    return trial;
  }

  // The last change bounds the rest of a fast series. A slow one is summed as a geometric series,
  // and a change that is small by accident gives way to the one that those before it predict.
  Errors angular_errors() {
    const auto step = [this](int rung) {
      if (rung > 0) return changes(grids_.values(level_, rung), grids_.values(level_, rung - 1));
      Errors sizes;
      for (const Reading& reading : grids_.values(level_, 0))
        sizes.push_back(std::abs(reading.value));
      return sizes;
    };
    Errors errors = step(rung_);
    const Errors before = step(rung_ - 1);
    const Errors earlier = step(std::max(rung_ - 2, 0));
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const auto ratio = [](double next, double last) {
        return next < 0.8 * last ? next / last : 0.8;
      };
      const double fall = ratio(errors[i], before[i]);
      const double predicted = rung_ > 1 ? before[i] * ratio(before[i], earlier[i]) : 0.0;
      errors[i] = std::max(errors[i] * (2 + 3 * fall / (1 - fall)), predicted);
    }
    return errors;
  }

  // The largest error in units of what is allowed, or of what rounding leaves if that is more.
  [[nodiscard]] double excess(const Errors& errors, const Values& values) const {
    double worst = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const double goal =
          std::max(0.9 * allowed_error(request_, values[i].value), 4 * values[i].noise);
      if (!std::isfinite(goal)) return infinity;
      if (std::isnan(errors[i])) return infinity;
      if (errors[i] > 0) worst = std::max(worst, errors[i] / goal);
    }
    return worst;
  }

  const Request& request_;
  Grids grids_;
  int level_ = 0;  // z is refined at this level, and the result is that of the next
  int rung_;
  double last_excess_ = infinity;
  bool at_limit_ = false;
};

}  // namespace

std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point) {
  if (equation.channels.size() > 1 || equation.structures.size() > 1 ||
      !equation.numerator.empty()) {
    throw std::invalid_argument(
        "method=\"direct\" serves a single pair of scalars only; use method=\"harmonic\"");
  }
  const Problem problem{equation, outline, request, point};
  Refinement refinement(problem);
  return refine({request.rtol, request.atol}, patience, [&](double) { return refinement.next(); });
}

}  // namespace secondsheet::direct
