#include "secondsheet/solvers/schwinger/current.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::schwinger {
namespace {

constexpr int stencil_size = 8;   // in ln a or ln w
constexpr double max_shift = 36;  // of ln a and ln w below ln A

// The nodes A_k double every `per_octave` steps. Functions of ln a and ln w are kept on `phases`
// such ladders, which interleave, so that one stencil serves every k.
struct Ladders {
  Ladders(double least, double most, double depth)
      : per_octave(static_cast<int>(std::ceil((depth + 12.5) / 14.2))),
        step(std::log(2.0) / per_octave),
        phases(static_cast<int>(std::ceil(step / (0.09 * std::exp((19 - depth) / stencil_size))))),
        start(std::log(least)),
        size(static_cast<int>(std::log(most / least) / step) + 1),
        below(static_cast<int>(max_shift / step) + stencil_size),
        stride(below + size + stencil_size) {}

  [[nodiscard]] int entries() const { return phases * stride; }
  [[nodiscard]] double value_at(int entry) const {
    const int phase = entry / stride;
    return std::exp(start + step * (entry % stride - below + double(phase) / phases));
  }

  // The entries for k = 0, and the weights, that interpolate at A_k times a factor.
  struct Shift {
    std::array<int, stencil_size> entries;
    std::array<double, stencil_size> weights;
  };
  [[nodiscard]] Shift shift(double factor) const {
    constexpr std::array<double, stencil_size> inverse{-1.0 / 5040, 1.0 / 720,  -1.0 / 240,
                                                       1.0 / 144,   -1.0 / 144, 1.0 / 240,
                                                       -1.0 / 720,  1.0 / 5040};
    const double place = (std::max(std::log(factor), -max_shift) / step + below) * phases;
    const int first = static_cast<int>(place) - stencil_size / 2 + 1;
    Shift result{};
    double product = 1;
    for (int j = 0, phase = first % phases, k = first / phases; j < stencil_size; ++j) {
      result.entries[j] = phase * stride + k;
      result.weights[j] = product * inverse[j];
      product *= place - (first + j);
      if (++phase == phases) phase = 0, ++k;
    }
    product = 1;
    for (int j = stencil_size - 1; j >= 0; --j) {
      result.weights[j] *= product;
      product *= place - (first + j);
    }
    return result;
  }

  int per_octave;
  double step;
  int phases;
  double start;
  int size;
  int below;
  int stride;
};

// The sum over A for one u, x and x'.
class Sum {
 public:
  Sum(const State& state, const Ladders& ladders, double lowest, double highest, double depth)
      : plain(ladders.entries()),
        times_y(ladders.entries()),
        state_(state),
        ladders_(ladders),
        lowest_(lowest),
        highest_(highest),
        smallest_(-depth / 3 - 1),
        largest_(std::log(depth + 18 + 3 * state.count)),
        terms_(ladders.size),
        falls_(ladders.size + ladders.per_octave) {
    for (int k = 0; k < ladders.size; ++k) nodes_.push_back(ladders.value_at(ladders.below + k));
  }

  void add(double u, std::array<double, 2> x, std::array<const double*, 2> h, double weight) {
    const double y = u * x[0] + (1 - u) * x[1];
    const double zeta = u * (1 - u) * (1 - x[0]) * (1 - x[1]);
    const double exponent = state_.s(y) + lowest_ * zeta;
    const int from = index_of(smallest_ - std::log(state_.s(y) + highest_ * zeta));
    const int to = index_of(largest_ - std::log(exponent));
    // exp(-Aσ) - 1, by squaring from an octave below.
    const int octave = ladders_.per_octave;
    for (int k = from; k < std::min(from + octave, to); ++k)
      falls_[k] = std::expm1(-nodes_[k] * exponent);
    for (int k = from + octave; k < to; ++k)
      falls_[k] = falls_[k - octave] * (2 + falls_[k - octave]);
    const Ladders::Shift one = ladders_.shift(u);
    const Ladders::Shift other = ladders_.shift(1 - u);
    const Ladders::Shift target = ladders_.shift(zeta);
    const double spectator =
        y * (state_.masses[1] * state_.masses[1] - std::pow((1 - y) * state_.mass, 2));
    const double factor = weight * ladders_.step * std::pow(u * (1 - u), 2) / (16 * pi * pi);
    const double* const a = nodes_.data();
    const double* const falls = falls_.data();
    double* const terms = terms_.data();
    vectorised([&] {
      SECONDSHEET_INDEPENDENT
      for (int k = from; k < to; ++k) {
        double first = 0;
        double second = 0;
        for (int j = 0; j < stencil_size; ++j) {
          first += one.weights[j] * h[0][one.entries[j] + k];
          second += other.weights[j] * h[1][other.entries[j] + k];
        }
        terms[k] = factor * a[k] * a[k] * a[k] * first * second * (1 + falls[k]);
      }
      for (int j = 0; j < stencil_size; ++j) {
        double* const into_plain = &plain[target.entries[j]];
        double* const into_times_y = &times_y[target.entries[j]];
        const double share = target.weights[j];
        SECONDSHEET_INDEPENDENT
        for (int k = from; k < to; ++k) {
          into_plain[k] += share * terms[k] * (3 * y - 1 + a[k] * spectator);
          into_times_y[k] += share * y * terms[k];
        }
      }
    });
  }

  std::vector<double> plain;
  std::vector<double> times_y;

 private:
  [[nodiscard]] int index_of(double logarithm) const {
    return std::clamp(static_cast<int>((logarithm - ladders_.start) / ladders_.step), 0,
                      ladders_.size);
  }

  const State& state_;
  const Ladders& ladders_;
  double lowest_;
  double highest_;
  double smallest_;  // ln of the least and the greatest Aσ that matter
  double largest_;
  std::vector<double> nodes_;
  std::vector<double> terms_;
  std::vector<double> falls_;
};

}  // namespace

Current::Current(const State& state, const Weight& weight, int particle, double lowest,
                 double highest, double depth)
    : lowest_(lowest) {
  const State seen = particle == 0 ? state : state.swapped();
  const double heavy = std::max(seen.s(0), seen.s(1));
  const Ladders ladders(std::exp(-depth / 3 - 1) / (heavy + highest / 4), weight.grid.end(), depth);
  const auto [s0, s1, s2] = seen.exponent(0);
  const auto [t0, t1, t2] = seen.exponent(lowest);
  const double light = std::min(seen.s(0), seen.s(1));
  const double hard = 0.5 / (1 + highest / (4 * light));
  // At weak binding H has levelled off long before a = A, and so falls late towards the ends.
  const double bound = s2 > 0 ? 4 * seen.s(std::clamp(-0.5 * s1 / s2, 0.0, 1.0)) / heavy : 1;
  // Far from Q² = 0, the ends take a larger share.
  const double outer = t0 < 0.25 * s0 || highest > 4 * bound ? 0 : 1;
  Grading grading{depth + 1,
                  2,
                  2.5,
                  {std::min({0.5, 2 * t0 / s0, bound}), std::min(hard, bound)},
                  zeros_of(s0, s1, s2),
                  {outer, outer}};
  // The exponent is least along a whole curve in x and x', which near threshold is a narrow ridge.
  const std::vector<Complex> zeros = zeros_of(t0, t1, t2);
  const auto across = [](Complex zero, double x) {
    return 1.0 - 1.0 / (2.0 / (1.0 - zero) - 1 / (1 - x));
  };
  bool ridged = false;
  for (const Complex zero : zeros) {
    grading.singularities.push_back(zero);
    if (lowest == 0 || zero.real() < 0 || zero.real() > 1) continue;
    grading.singularities.push_back(across(zero, 0));
    ridged = ridged || std::abs(zero.imag()) < 0.3;
  }
  const Panels x = graded(grading);

  std::vector<Stencil> stencils;
  stencils.reserve(ladders.entries());
  for (int entry = 0; entry < ladders.entries(); ++entry)
    stencils.push_back(weight.grid.at(ladders.value_at(entry)));
  const auto table_at = [&](double own) {
    const std::vector<double> values = weight.at(particle == 0 ? own : 1 - own);
    std::vector<double> table;
    table.reserve(stencils.size());
    for (const Stencil& stencil : stencils) table.push_back(stencil.of(values.data()));
    return table;
  };
  std::vector<std::vector<double>> tables(x.size());
  std::transform(x.nodes.begin(), x.nodes.end(), tables.begin(), table_at);

  Sum sum(seen, ladders, lowest, highest, depth);
  const double linear = s1;
  const double quadratic = s2;
  const auto add_pair = [&](double one, double other, std::array<const double*, 2> h,
                            double share) {
    const double apart = one - other;
    const double spread = (1 - one) * (1 - other);
    const double scale = std::min(0.5 / (1 + highest * spread / light), bound);
    const Panels u =
        graded({depth + 1,
                2,
                3,
                {scale, scale},
                zeros_of(seen.s(other), (linear + 2 * quadratic * other) * apart + lowest * spread,
                         quadratic * apart * apart - lowest * spread),
                {0.5 + outer, 0.5 + outer}});
    for (int k = 0; k < u.size(); ++k) sum.add(u.nodes[k], {one, other}, h, share * u.weights[k]);
  };
  for (int i = 0; i < x.size(); ++i) {
    check_interrupt();
    if (!ridged) {
      // The integrand is the same with x and x' exchanged.
      for (int j = 0; j <= i; ++j) {
        add_pair(x.nodes[i], x.nodes[j], {tables[i].data(), tables[j].data()},
                 (i == j ? 1 : 2) * x.weights[i] * x.weights[j]);
      }
      continue;
    }
    grading.singularities = zeros_of(s0, s1, s2);
    for (const Complex zero : zeros) grading.singularities.push_back(across(zero, x.nodes[i]));
    const Panels inner = graded(grading);
    for (int j = 0; j < inner.size(); ++j) {
      add_pair(x.nodes[i], inner.nodes[j], {tables[i].data(), table_at(inner.nodes[j]).data()},
               x.weights[i] * inner.weights[j]);
    }
  }
  for (int entry = 0; entry < ladders.entries(); ++entry) {
    if (sum.plain[entry] != 0)
      bins_.push_back({ladders.value_at(entry), sum.plain[entry], sum.times_y[entry]});
  }
}

std::array<double, 2> Current::at(double q_squared) const {
  std::array<double, 2> sums{};
  for (const Bin& bin : bins_) {
    const double term =
        (bin.plain - q_squared * bin.w * bin.times_y) * std::exp((lowest_ - q_squared) * bin.w);
    sums[0] += term;
    sums[1] += std::abs(term);
  }
  return sums;
}

double Current::slope() const {
  double sum = 0;
  for (const Bin& bin : bins_) sum -= bin.w * (bin.plain + bin.times_y) * std::exp(lowest_ * bin.w);
  return sum;
}

}  // namespace secondsheet::schwinger
