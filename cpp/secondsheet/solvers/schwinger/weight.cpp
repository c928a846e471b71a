#include "secondsheet/solvers/schwinger/weight.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/ritz.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::schwinger {
namespace {

// The largest squared mass that shapes H.
double hardest(const State& state) {
  double mass = std::max(state.masses[0], state.masses[1]);
  for (const auto& [beta, strength] : state.exchanges) mass = std::max(mass, beta);
  return mass * mass;
}

double lightest(const State& state) {
  double least = infinity;
  for (const auto& [beta, strength] : state.exchanges) least = std::min(least, beta);
  return least;
}

// Whether H has stopped growing at this a.
bool levels_off(const State& state, double a, const Needs& needs) {
  return lightest(state) * std::sqrt(needs.least_exponent) * a > 1;
}

double dot(const double* one, const double* other, int size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int j = 0; j < size; ++j) sum += one[j] * other[j];
  return sum;
}

// Takes a function of a to another argument, with a factor of its own for each x.
class Rescaling {
 public:
  // Past the grid, the function falls as 1/a if it `saturates`, and is otherwise constant.
  template <class Factor>
  Rescaling(const Grid& grid, bool saturates, const Factor& factor)
      : count_(grid.t.size()), width_(padded(count_)) {
    std::vector<double> a;
    a.reserve(count_);
    for (const double place : grid.t.nodes) a.push_back(grid.a_of(place));
    const double end = grid.end();
    for (const double x : grid.x.nodes) {
      for (const double own : a) {
        const double moved = own * factor(x);
        const Stencil stencil = grid.at(moved);
        const double fall = saturates ? std::min(1.0, end / moved) : 1;
        spans_.push_back({stencil.first, stencil.order});
        for (int j = 0; j < stencil.order; ++j) weights_.push_back(fall * stencil.weights[j]);
      }
    }
  }

  // Adds the result, times a factor for each x.
  void add(const Buffer<double>& from, const std::vector<double>& factors,
           Buffer<double>& to) const {
    vectorised([&] {
      const double* weight = weights_.data();
      auto span = spans_.begin();
      for (std::size_t k = 0; k < factors.size(); ++k) {
        for (int i = 0; i < count_; ++i, ++span) {
          const auto [first, order] = *span;
          to[k * width_ + i] += factors[k] * dot(weight, &from[k * width_ + first], order);
          weight += order;
        }
      }
    });
  }

 private:
  int count_;
  int width_;
  std::vector<std::array<int, 2>> spans_;
  std::vector<double> weights_;
};

// One of the two integrals over y. It keeps a₂ = ax fixed, or else a₁ = a(1 - x).
struct Side {
  Side(const Grid& grid, bool first, bool saturates)
      : there(grid, saturates, [first](double x) { return 1 / (first ? x : 1 - x); }),
        back(grid, false, [first](double x) { return first ? x : 1 - x; }),
        integrals(grid.x.integrals(!first)) {
    for (const double x : grid.x.nodes) {
      shares.push_back(first ? x : 1 - x);
      inverse_shares.push_back(1 / shares.back());
    }
  }

  Rescaling there;
  Rescaling back;
  std::vector<double> integrals;
  std::vector<double> shares;
  std::vector<double> inverse_shares;
};

// The right-hand side, for h = H/a as [x][t], with rows in whole lanes.
class Equation {
 public:
  Equation(const State& state, const Grid& grid, double least_s, bool saturates, double depth)
      : rows_(grid.x.size()),
        count_(grid.t.size()),
        width_(padded(count_)),
        sides_{{{grid, true, saturates}, {grid, false, saturates}}},
        antiderivative_(static_cast<std::size_t>(count_) * width_, 0.0) {
    const std::vector<double> integrals = grid.t.integrals(true);
    for (int i = 0; i < count_; ++i) {
      for (int j = 0; j < count_; ++j) {
        antiderivative_[j * width_ + i] =
            integrals[i * count_ + j] * grid.slope(grid.t.nodes[j]) / grid.a_of(grid.t.nodes[i]);
      }
    }
    fill_kernel(state, grid, least_s, depth);
  }

  [[nodiscard]] int width() const { return width_; }

  [[nodiscard]] Buffer<double> apply(const Buffer<double>& h) const {
    check_interrupt();
    Buffer<double> slope(h.size(), 0.0);
    vectorised([&] {
      for (int i = 0; i < count_; ++i) {
        const int length = width_ - starts_[i];
        for (int k = 0; k < rows_; ++k) {
          slope[k * width_ + i] = dot(&kernel_[i][k * length], &h[k * width_ + starts_[i]], length);
        }
      }
    });
    Buffer<double> v(h.size(), 0.0);
    add_matrix_product(rows_, count_, width_, {slope.data(), width_},
                       {antiderivative_.data(), width_}, {v.data(), width_});
    Buffer<double> result(h.size(), 0.0);
    for (const Side& side : sides_) {
      Buffer<double> moved(h.size(), 0.0);
      Buffer<double> summed(h.size(), 0.0);
      side.there.add(v, side.inverse_shares, moved);
      add_matrix_product(rows_, rows_, width_, {side.integrals.data(), rows_},
                         {moved.data(), width_}, {summed.data(), width_});
      side.back.add(summed, side.shares, result);
    }
    return result;
  }

 private:
  // The integral over δ, by the trapezoidal rule in ln δ. Only exp(-δs) depends on x.
  void fill_kernel(const State& state, const Grid& grid, double least_s, double depth) {
    const double step = pi * pi / (depth + 6);
    const double top = std::log((depth + 15) / least_s);
    const int nodes = static_cast<int>((top + depth + 1 + std::log(hardest(state))) / step);
    std::vector<double> deltas(nodes);
    std::vector<double> falls(static_cast<std::size_t>(rows_) * nodes);
    for (int q = 0; q < nodes; ++q) {
      deltas[q] = std::exp(top - q * step);
      for (int k = 0; k < rows_; ++k) {
        const double exponent = deltas[q] * state.s(grid.x.nodes[k]);
        falls[k * nodes + q] = exponent < 200 ? std::exp(-exponent) : 0.0;
      }
    }
    for (int i = 0; i < count_; ++i) {
      check_interrupt();
      const double a = grid.a_of(grid.t.nodes[i]);
      starts_.push_back(grid.at(a).first / lane_count * lane_count);
      const int length = width_ - starts_[i];
      Buffer<double> spread(static_cast<std::size_t>(nodes) * length, 0.0);
      int used = 0;
      for (int q = 0; q < nodes; ++q) {
        double weight = 0;
        for (const auto& [beta, strength] : state.exchanges) {
          const double exponent = beta * beta * a * (a + deltas[q]) / deltas[q];
          if (exponent < 100) weight += strength * step * deltas[q] * std::exp(-exponent);
        }
        if (weight == 0) continue;
        used = q + 1;
        const Stencil stencil = grid.at(a + deltas[q]);
        for (int j = 0; j < stencil.order; ++j)
          spread[q * length + stencil.first - starts_[i] + j] = weight * stencil.weights[j];
      }
      Buffer<double>& own = kernel_.emplace_back(static_cast<std::size_t>(rows_) * length, 0.0);
      add_matrix_product(rows_, used, length, {falls.data(), nodes}, {spread.data(), length},
                         {own.data(), length});
    }
  }

  int rows_;
  int count_;
  int width_;
  std::array<Side, 2> sides_;
  Buffer<double> antiderivative_;       // gives V/a from ∂V/∂a
  std::vector<int> starts_;             // the first node in t that ∂V/∂a at each depends on
  std::vector<Buffer<double>> kernel_;  // for each node in t, as [x][t - start]
};

}  // namespace

Grid::Grid(const State& state, const Needs& needs, double depth) {
  constexpr double panel_width = 2.3;
  constexpr double decay = 1.15;  // of a function that is analytic for |arg a| < π/2
  const double plain = needs.finest / hardest(state);
  corner_ = plain * std::exp(std::min(5 - 0.6 * depth, -1.0));
  const auto order = [](double own) {
    return std::clamp(static_cast<int>(own / decay) + 2, 4, max_order);
  };
  t.add(-1, 0, 6);
  // Rescaling carries the kink at the grid's end to smaller a, by a panel in t and one in x.
  // That matters less where H has levelled off.
  const double exponent =
      needs.least_exponent * (levels_off(state, 3 / needs.least_exponent, needs) ? 1 : 0.08);
  for (int k = 0; a_of(k * panel_width) * exponent < 10 * (depth + 10); ++k) {
    const double from = k * panel_width;
    const double small = std::min(0.0, std::log(a_of(from + panel_width) / plain));
    const double large = std::max(0.0, 0.3 * a_of(from) * exponent - state.count);
    t.add(from, from + panel_width, order(depth + 1.5 * small - large));
  }
  // There it no longer vanishes towards the ends in x either, down to x = 1/a.
  const double scale = 0.5 * std::min(needs.finest, 8 * needs.least_exponent / hardest(state));
  const double power = needs.finest < 1 ? 0 : 1;
  x = graded({depth, 1, 2.5, {scale, scale}, needs.ridges, {power, power}});
}

Weight::Weight(const State& state, const Needs& needs, Grid own, double depth)
    : grid(std::move(own)) {
  const double least = needs.least_exponent;
  const Equation equation(state, grid, least, levels_off(state, 0.5 * grid.end(), needs), depth);
  const int rows = grid.x.size();
  const int width = equation.width();
  // Krylov vectors are scaled so that their length measures what matters.
  std::vector<double> scales(static_cast<std::size_t>(rows) * width);
  for (int k = 0; k < rows; ++k) {
    for (int i = 0; i < grid.t.size(); ++i) {
      const double size = grid.a_of(grid.t.nodes[i]) * least;
      scales[k * width + i] = std::sqrt(grid.x.weights[k]) / std::pow(1 + size / 4, 4);
    }
  }
  const auto act = [&](const double* from) {
    Buffer<double> h(scales.size(), 0.0);
    for (std::size_t i = 0; i < h.size(); ++i) {
      if (scales[i] > 0) h[i] = from[i] / scales[i];
    }
    return equation.apply(h);
  };
  // The grid of an even state is its own mirror image.
  const Operator apply = [&](const SplitArray& from, SplitArray& to) {
    const Buffer<double> h = act(from.view().re);
    for (int k = 0; k < rows; ++k) {
      const int mirror = state.even ? rows - 1 - k : k;
      for (int i = 0; i < width; ++i)
        to.set(k * width + i,
               0.5 * (h[k * width + i] + h[mirror * width + i]) * scales[k * width + i]);
    }
  };
  const double tolerance = std::max(std::exp(-depth - 4), 1e-14);
  const std::vector<RitzPair> pairs =
      dominant_eigenpairs(apply, rows * width, state.count, std::min(tolerance, 1e-7),
                          lightest(state) < 0.01 && state.mass < 0.3 ? std::min(state.count, 3) : 1,
                          0, {state.coupling < 0 ? -1 : 1});
  const RitzPair& pair =
      *std::min_element(pairs.begin(), pairs.end(), [&](const RitzPair& a, const RitzPair& b) {
        return modulus(a.value * state.coupling - 1.0) < modulus(b.value * state.coupling - 1.0);
      });
  coupling = {1.0 / pair.value, 4 * pair.residual / std::norm(pair.value)};
  Complex largest = 0;
  for (std::size_t i = 0; i < scales.size(); ++i) {
    if (std::norm(pair.vector[i]) > std::norm(largest)) largest = pair.vector[i];
  }
  std::vector<double> real(scales.size());
  for (std::size_t i = 0; i < real.size(); ++i) real[i] = (pair.vector[i] / largest).real();
  // One more step restores the entries that the scales made small.
  const Buffer<double> h = act(real.data());
  for (int k = 0; k < rows; ++k) {
    const double x = grid.x.nodes[k];
    for (int i = 0; i < grid.t.size(); ++i) values.push_back(h[k * width + i] / (x * (1 - x)));
  }
}

std::vector<double> Weight::at(double x) const {
  const Stencil stencil = grid.x.at(x);
  std::vector<double> result(grid.t.size());
  for (int k = 0; k < stencil.order; ++k) {
    const double* const row = &values[(stencil.first + k) * result.size()];
    const double factor = x * (1 - x) * stencil.weights[k];
    for (std::size_t i = 0; i < result.size(); ++i) result[i] += factor * row[i];
  }
  return result;
}

}  // namespace secondsheet::schwinger
