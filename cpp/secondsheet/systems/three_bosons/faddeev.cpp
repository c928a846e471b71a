#include "secondsheet/systems/three_bosons/faddeev.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/subdivision.hpp"
#include "secondsheet/solvers/eigenstates.hpp"
#include "secondsheet/solvers/harmonic/kernel_row.hpp"

namespace secondsheet::three_bosons {
namespace {

using harmonic::Grid;
using harmonic::Panel;

// Γ falls as ln²r/r², so the share of a result from beyond r falls a little more slowly than 1/r².
constexpr double falloff = 1.6;

double reach_of(Complex half) { return 2 + 1.5 * modulus(half); }

// The masses at which the spectator's propagator and the pair's amplitude are singular.
std::vector<double> masses_of(const Pair& pair) {
  return pair.dimer ? std::vector{1.0, 2.0, pair.dimer->mass} : std::vector{1.0, 2.0};
}

// The harmonics of the propagators jump at the r where a pole crosses the real axis of z.
std::vector<Panel> radial_panels(const Pair& pair, Complex half, GridSizes sizes) {
  const double depth = sizes.depth;
  const double reach = reach_of(half);
  std::vector<double> edges{0, reach};
  std::vector<Obstacle> obstacles;
  std::vector<Complex> meetings;
  for (const double mass : masses_of(pair)) {
    if (half.real() > mass) edges.push_back(std::sqrt(std::norm(half) - mass * mass));
    for (const double side : {1.0, -1.0})
      obstacles.push_back({imaginary_unit * (side * mass - half), depth, 2, 1});
    if (mass != 1) meetings.push_back(std::sqrt(half * half - 0.5 * (1 + mass * mass)));
  }
  std::sort(edges.begin(), edges.end());
  std::vector<Panel> panels;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double length = edges[k] - edges[k - 1];
    if (length < 1e-14) continue;
    std::vector<Obstacle> seen = obstacles;
    // The two poles meet at the same z. That shows only where it lies beyond the nearest jump.
    for (const Complex meeting : meetings) {
      const bool inside = meeting.real() > edges[k - 1] && meeting.real() < edges[k];
      if (!(inside && edges.size() > 2 && meeting.real() > 3 * std::abs(meeting.imag())))
        seen.push_back({meeting, depth, 2, 1});
    }
    for (Obstacle& obstacle : seen) {
      obstacle.at = (obstacle.at - edges[k - 1]) / length;
      obstacle.reach /= length;
    }
    const auto complete = [&](double from, double to, double order) {
      const double relative = (to - from) * length / (1 + edges[k - 1] + from * length);
      return std::max(1.15 * order + 2,
                      2 + (0.35 * depth + 0.1 * sizes.harmonics) * std::sqrt(relative));
    };
    std::vector<Interval> intervals;
    subdivide(0, 1, seen, harmonic::max_panel_order, complete, intervals);
    for (const Interval& own : intervals)
      panels.push_back({{edges[k - 1], length, 1, false}, own.from, own.to, 0, own.order});
  }
  // The end moves with the depth, so that two grids show what it costs.
  const double span = (depth + sizes.margin) / falloff;
  const int count = static_cast<int>(std::ceil(span / 2.2));
  for (int k = count - 1; k >= 0; --k) {
    const double own = std::min(depth, (depth + sizes.margin) * (count - k) / count);
    panels.push_back({{0.0, reach, -2, false},
                      std::exp(-0.5 * span * (k + 1) / count),
                      std::exp(-0.5 * span * k / count),
                      0,
                      std::min(5 + static_cast<int>(0.45 * own), harmonic::max_panel_order)});
  }
  return panels;
}

Term crossed_term() {
  Term term{std::make_shared<Yukawa>(1.0)};
  term.crossed = true;
  return term;
}

harmonic::KernelMatrix crossed_exchange(const Grid& grid, Complex half, GridSizes sizes) {
  const auto [depth, harmonics, margin] = sizes;
  harmonic::Demand demand{
      depth + 2, 3, harmonics, false, Buffer<double>(grid.stride), Buffer<double>(grid.stride)};
  for (int i = 0; i < grid.stride; ++i) {
    const double r = grid.nodes[i].real();
    demand.shares[i] = std::min(0.0, margin - falloff * std::log(r / reach_of(half)));
    demand.falls[i] = std::min(1.0, std::pow(1.3 * std::max(modulus(half), 1.0) / r, 2));
  }
  return {{crossed_term()}, grid, {{0, 1, harmonics}}, demand};
}

Buffer<int> kept_harmonics(const harmonic::KernelMatrix& kernel, const Grid& grid, Complex half,
                           int harmonics) {
  Buffer<int> kept = kernel.harmonics_used();
  for (int i = 0; i < grid.size; ++i) {
    if (grid.nodes[i].real() < reach_of(half)) kept[i / lane_count] = harmonics;
  }
  return kept;
}

// The g_k of f(s)/(k² + 1) = Σ g_k U_k(z) at one radius.
std::vector<Complex> moments(const Pair& pair, Complex half, double r, int terms, double depth) {
  const Complex slope = 2.0 * imaginary_unit * half * r;
  const Complex middle = (r - half) * (r + half);
  std::vector<Obstacle> obstacles;
  for (const double mass : masses_of(pair)) {
    const Complex z = (mass == 1 ? 1.0 : -1.0) * (middle + mass * mass) / (slope + 1e-100);
    if (modulus(z) < 1e8) obstacles.push_back({std::acos(z), depth + 3, 0, 0});
  }
  const auto complete = [&](double from, double to, double order) {
    return order + 3 + 0.3 * (terms + 4) * (to - from);
  };
  std::vector<Interval> intervals;
  // At a real mass, the integrand at -z is the conjugate.
  const bool real = half.imag() == 0;
  subdivide(0, real ? 0.5 * pi : pi, obstacles, 90, complete, intervals);
  std::vector<Complex> sums(terms);
  for (const Interval& interval : intervals) {
    const GaussRule& rule = gauss_legendre(interval.order);
    const double width = 0.5 * (interval.to - interval.from);
    for (int j = 0; j < interval.order; ++j) {
      const double z = std::cos(interval.from + width * (1 + rule.nodes[j]));
      const Complex value = (2 / pi) * width * rule.weights[j] * (1 - z) * (1 + z) *
                            pair.amplitude(4.0 + middle + slope * z) *
                            joined(reciprocal(parts(1.0 + middle - slope * z)));
      double before = 0;
      double chebyshev = 1;
      for (Complex& sum : sums) {
        sum += chebyshev * value;
        before = std::exchange(chebyshev, 2 * z * chebyshev - before);
      }
    }
  }
  for (int k = 0; real && k < terms; ++k)
    sums[k] = k % 2 == 0 ? Complex(2 * sums[k].real()) : Complex(0, 2 * sums[k].imag());
  return sums;
}

}  // namespace

Faddeev::Faddeev(const Pair& pair, Complex mass, std::vector<ShellNode> shells, GridSizes sizes,
                 double direction, std::optional<Incoming> incoming)
    : depth_(sizes.depth),
      direction_(direction),
      incoming_(incoming),
      shells_(std::move(shells)),
      grid_(radial_panels(pair, 0.5 * mass, sizes)),
      kernel_(crossed_exchange(grid_, 0.5 * mass, sizes)),
      layout_(kept_harmonics(kernel_, grid_, 0.5 * mass, sizes.harmonics), sizes.harmonics) {
  if (incoming_) shells_.push_back(incoming_->node);
  scales_.resize(padded(layout_.size + static_cast<int>(shells_.size())));
  fill_propagators(pair, 0.5 * mass, sizes.depth);
  fill_shells();
}

void Faddeev::fill_propagators(const Pair& pair, Complex half, double depth) {
  for (int i = 0; i < grid_.size; ++i) {
    check_interrupt();
    const int kept = layout_.kept[i / lane_count];
    const std::vector<Complex> g = moments(pair, half, grid_.nodes[i].real(), 2 * kept - 1, depth);
    std::vector<Complex>& matrix = propagators_.emplace_back(kept * kept);
    for (int n = 0; n < kept; ++n) {
      for (int m = 0; m <= n; ++m) {
        const Complex before = m > 0 ? matrix[(n - 1) * kept + m - 1] : 0.0;
        matrix[n * kept + m] = matrix[m * kept + n] = before + grid_.weights[i].real() * g[n + m];
      }
    }
    const double size = modulus(g[0]) + (kept > 1 ? modulus(g[1]) : 0);
    for (int n = 0; n < kept; ++n)
      scales_[layout_.spans[n].base + i] = std::sqrt(2 * grid_.weights[i].real() * size);
  }
}

// The harmonic n of the exchange to a node is ℓ (-rℓ)^n ρ^n U_n(k₄/ρ)/(n + 1), with ρ² = k² + k₄².
void Faddeev::fill_shells() {
  const int count = static_cast<int>(shells_.size());
  to_shells_.assign(count, SplitArray(padded(count)));
  for (int p = 0; p < count; ++p) {
    check_interrupt();
    const ShellNode& node = shells_[p];
    const Complex time = -imaginary_unit * (node.energy - 0.5);
    const Complex square = node.momentum * node.momentum + time * time;
    SplitArray& column = to_harmonics_.emplace_back(layout_.size);
    for (int i = 0; i < grid_.size; ++i) {
      const double r = grid_.nodes[i].real();
      const Complex sum = r * r + 1 + square;
      const Complex leading =
          2.0 / (sum * (1.0 + std::sqrt(1.0 - 4 * r * r * square / (sum * sum))));
      const Parts<double> first = parts(-2 * r * leading * time);
      const Parts<double> second = parts(-r * r * leading * leading * square);
      Parts<double> before{0, 0};
      Parts<double> term = parts(leading);
      for (int n = 0; n < layout_.kept[i / lane_count]; ++n) {
        column.view().set(layout_.spans[n].base + i, term * (1.0 / (n + 1)));
        before = std::exchange(term, first * term + second * before);
      }
    }
    for (int q = 0; q <= p; ++q) {
      const Complex value = exchange(node, shells_[q]);
      to_shells_[p].set(q, value);
      to_shells_[q].set(p, value);
    }
    const double size = modulus(node.weight);
    scales_[layout_.size + p] = std::sqrt(size > 0 ? size : 1 / modulus(to_shells_[p][p]));
  }
}

SplitArray Faddeev::weighed(const SplitArray& vector) const {
  SplitArray result(layout_.size);
  std::vector<Parts<double>> own(layout_.spans.size());
  for (int i = 0; i < grid_.size; ++i) {
    const int kept = layout_.kept[i / lane_count];
    for (int n = 0; n < kept; ++n) {
      const int at = layout_.spans[n].base + i;
      own[n] = vector.view()[at] * (1 / scales_[at]);
    }
    for (int n = 0; n < kept; ++n) {
      Parts<double> sum{0, 0};
      for (int m = 0; m < kept; ++m) sum.add_product(parts(propagators_[i][n * kept + m]), own[m]);
      result.view().set(layout_.spans[n].base + i, sum);
    }
  }
  return result;
}

Operator Faddeev::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    check_interrupt();
    const int count = static_cast<int>(shells_.size());
    SplitArray weighed = this->weighed(x);
    SplitArray image = SplitArray::unset(layout_.size);
    kernel_.apply(layout_, weighed.view(), image.view());
    for (std::size_t n = 0; n < layout_.spans.size(); ++n) {
      const auto [from, to, base] = layout_.spans[n];
      for (int i = base + from; i < base + to; ++i) image.set(i, image[i] * (2.0 / (n + 1)));
    }
    SplitArray on_shell(padded(count));
    for (int p = 0; p < count; ++p) {
      on_shell.set(p, shells_[p].weight * at_shell(x, p));
      add_multiple(on_shell[p], to_harmonics_[p], image);
    }
    for (int i = 0; i < size(); ++i) {
      const int p = i - layout_.size;
      const Complex value = p < 0       ? image[i]
                            : p < count ? 2.0 * bilinear(to_harmonics_[p], weighed) +
                                              bilinear(to_shells_[p], on_shell)
                                        : 0.0;
      y.set(i, value * scales_[i]);
    }
  };
}

Sources Faddeev::sources(const Request& /*request*/) const {
  if (!incoming_) return {};
  SplitArray source(size());
  for (int i = 0; i < layout_.size; ++i) source.set(i, to_harmonics_.back()[i] * scales_[i]);
  for (std::size_t p = 0; p < shells_.size(); ++p)
    source.set(layout_.size + p, to_shells_.back()[p] * scales_[layout_.size + p]);
  const Complex born = incoming_->factor * to_shells_.back()[shells_.size() - 1];
  return {{std::move(source)},
          {{born, 100 * epsilon * modulus(born)}},
          incoming_->factor,
          {incoming_->sheet_weight}};
}

SplitArray Faddeev::dual(const SplitArray& vector) const {
  const SplitArray own = weighed(vector);
  SplitArray result(size());
  for (const auto [from, to, base] : layout_.spans) {
    for (int i = base + from; i < base + std::min(to, grid_.size); ++i)
      result.set(i, own[i] * (2 / scales_[i]));
  }
  for (std::size_t p = 0, at = layout_.size; p < shells_.size(); ++p, ++at)
    result.set(at, shells_[p].weight * at_shell(vector, p) / scales_[at]);
  return result;
}

std::vector<double> Faddeev::by_harmonic(const SplitArray& dual, const SplitArray& vector) const {
  std::vector<double> sizes;
  sizes.reserve(layout_.spans.size());
  double before = 0;
  for (const auto [from, to, base] : layout_.spans) {
    Parts<double> sum{0, 0};
    for (int i = base + from; i < base + to; ++i) sum.add_product(dual.view()[i], vector.view()[i]);
    // Even and odd degrees are unlike, so each is taken with the one before.
    sizes.push_back(0.5 * (modulus(joined(sum)) + before));
    before = modulus(joined(sum));
  }
  return sizes;
}

Readings Faddeev::amplitudes(const Request& request, const Point& point, double tolerance) const {
  constexpr double typical_radius = 0.5;
  const Eigenstate state = last_eigenstate(*this, request.count, {1}, tolerance);
  Complex factor = 4 * pi / (std::sqrt(state.norm) * state.value);
  const Complex typical = factor * image_at(state.vector, typical_radius, {0.0})[0];
  // That is real or imaginary at a real mass.
  if (typical.real() + typical.imag() < 0) factor = -factor;
  const double noise = 4 * state.residual / (state.gap + 1e-300) + 100 * epsilon;
  Readings readings;
  for (std::size_t first = 0, last = 0; first < point.angles.size(); first = last) {
    const double radius = point.radii.empty() ? point.radius.real() : point.radii[first];
    std::vector<double> cosines;
    for (; last < point.angles.size() && (point.radii.empty() || point.radii[last] == radius);
         ++last)
      cosines.push_back(direction_ * point.angles[last]);
    for (const Complex value : image_at(state.vector, radius, cosines)) {
      const double scale =
          std::max(modulus(factor * value), modulus(typical) / (1 + radius * radius));
      readings.values.push_back({factor * value, noise * scale, 0, scale});
    }
  }
  return readings;
}

std::vector<Complex> Faddeev::image_at(const SplitArray& vector, double radius,
                                       const std::vector<double>& cosines) const {
  const int harmonics = static_cast<int>(layout_.spans.size());
  const harmonic::KernelRow row({crossed_term()}, grid_, {{0, 1, harmonics}}, 0, radius, depth_,
                                true);
  const SplitArray own = weighed(vector);
  std::vector<Complex> sums(harmonics);
  for (int n = 0; n < harmonics; ++n) {
    const auto [from, to, base] = layout_.spans[n];
    for (int i = from; i < std::min(to, grid_.size); ++i)
      sums[n] += 2.0 / (n + 1) * row.entries[n * grid_.stride + i] * own[base + i];
  }
  std::vector<Complex> values;
  for (const double z : cosines) {
    Complex& value = values.emplace_back(0);
    double before = 0;
    double chebyshev = 1;
    for (const Complex sum : sums) {
      value += chebyshev * sum;
      before = std::exchange(chebyshev, 2 * z * chebyshev - before);
    }
    // The exchange to a shell node has a pole close to real z, so it is not expanded.
    const ShellNode here{radius * std::sqrt((1 - z) * (1 + z)), {0.5, radius * z}, 0.0};
    for (std::size_t p = 0; p < shells_.size(); ++p)
      value += shells_[p].weight * at_shell(vector, p) * exchange(here, shells_[p]);
  }
  return values;
}

}  // namespace secondsheet::three_bosons
