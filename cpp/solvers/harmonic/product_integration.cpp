#include "solvers/harmonic/product_integration.hpp"

#include <algorithm>
#include <array>

#include "numerics/simd.hpp"
#include "solvers/harmonic/expansion.hpp"

namespace secondsheet::harmonic {
namespace {

// Where a branch point lies in the panel's own variable, which runs from -1 to 1.
Parts<double> on_panel(const Panel& panel, Parts<double> r) {
  return (panel.leg.preimage(r) - Parts<double>{0.5 * (panel.from + panel.to), 0}) *
         (2 / (panel.to - panel.from));
}

std::array<Parts<double>, 4> branch_points(Parts<double> radius, double beta) {
  return {{{radius.re, radius.im + beta},
           {radius.re, radius.im - beta},
           {-radius.re, beta - radius.im},
           {-radius.re, -beta - radius.im}}};
}

// What is interpolated is r³ G₀ Ψ dr times this. Where the kernel goes as 1/r², in the tail and at
// the origin for a light exchange, that factor must not multiply the error of interpolation.
double taming(const Leg& leg, bool at_origin, double u) {
  if (at_origin) return 1 / std::norm(leg.point(u));
  return leg.power < 0 ? u * u * u * u : 1.0;
}

template <int Power>
void mark_near(Panel panel, double beta, SplitView<const double> radii, const double* depths,
               int count, double* shortfall) {
  panel.leg.power = Power;
  const double per_depth = 0.5 / panel.order;
  SECONDSHEET_INDEPENDENT
  for (int i = 0; i < count; ++i) {
    const auto axis = [&](double re, double im) {
      Parts<double> s = on_panel(panel, {re, im});
      return std::sqrt((s.re - 1) * (s.re - 1) + s.im * s.im) +
             std::sqrt((s.re + 1) * (s.re + 1) + s.im * s.im);
    };
    const double re = radii.re[i];
    const double im = radii.im[i];
    // Of the mirrored pair only the one nearer the path matters.
    const double a = axis(re, im + beta);
    const double b = axis(re, im - beta);
    const double c = axis(-re, std::copysign(beta, im) - im);
    const double nearest = a < b ? (a < c ? a : c) : (b < c ? b : c);
    // cosh of the ln ρ that the panel's order needs.
    const double x = depths[i] * per_depth * depths[i] * per_depth;
    const double needed = 1 + x * (1.0 / 2 + x * (1.0 / 24 + x * (1.0 / 720 + x / 30000)));
    shortfall[i] = depths[i] > 0 ? needed - 0.5 * nearest : -1.0;
  }
}

}  // namespace

void ProductIntegrator::find_near(const Panel& panel, double beta, SplitView<const double> radii,
                                  const double* depths, int count, double* shortfall) {
  vectorised([&] {
    if (panel.leg.power == 1) return mark_near<1>(panel, beta, radii, depths, count, shortfall);
    if (panel.leg.power == 2) return mark_near<2>(panel, beta, radii, depths, count, shortfall);
    mark_near<-2>(panel, beta, radii, depths, count, shortfall);
  });
}

void ProductIntegrator::choose_rule(const Panel& panel, double beta, Complex radius, double depth) {
  obstacles_.clear();
  const double half = 0.5 * (panel.to - panel.from);
  for (const Parts<double> point : branch_points(parts(radius), beta)) {
    const Complex s = joined(on_panel(panel, point));
    // The kink is soft on the scale of R, which in the tail is that of u itself.
    const double u = modulus(panel.from + half * (1.0 + s));
    const double reach = panel.leg.power < 0 ? u / half : 2.0;
    obstacles_.push_back({s, depth, 1.5, std::min(reach, 2.0)});
  }
  // The polynomial needs fewer nodes on a part of the panel, as the root of that part's length.
  const auto complete = [&](double from, double to, double order) {
    const double smooth = panel.order * std::sqrt(0.5 * (to - from)) * 0.8;
    return std::sqrt(order * order + smooth * smooth) + 1;
  };
  intervals_.clear();
  const int size = subdivide(-1, 1, obstacles_, 30, complete, intervals_);
  positions_.assign(padded(size), 0.7311);
  weights_.assign(padded(size), 0.0);
  int next = 0;
  for (const Interval& interval : intervals_) {
    const GaussRule& rule = gauss_legendre(interval.order);
    const double scale = 0.5 * (interval.to - interval.from);
    for (int k = 0; k < interval.order; ++k, ++next) {
      positions_[next] = interval.from + scale * (1 + rule.nodes[k]);
      weights_[next] = scale * rule.weights[k];
    }
  }
}

void ProductIntegrator::correct(const Panel& panel, const Exchange& exchange, Complex radius,
                                double depth, SplitView<double> correction) {
  choose_rule(panel, exchange.beta, radius, depth);
  const GaussRule& rule = gauss_legendre(panel.order);
  const int fine = static_cast<int>(positions_.size());
  const int width = padded(panel.order);
  // The panel's own nodes follow the fine ones, so that one loop gives the kernel at both.
  positions_.insert(positions_.end(), rule.nodes.begin(), rule.nodes.end());
  positions_.resize(fine + width, 0.0);
  weights_.resize(fine + panel.order, 1.0);
  weights_.resize(fine + width, 0.0);
  values_.reset(fine + width);
  steps_.reset(fine + width);
  lagrange_.resize(static_cast<std::size_t>(fine) * width);

  const double half = 0.5 * (panel.to - panel.from);
  const double first = modulus(panel.leg.point(panel.from));
  const double last = modulus(panel.leg.point(panel.to));
  const bool at_origin = panel.leg.power > 0 && std::min(first, last) == 0 &&
                         modulus(radius) + exchange.beta < 1e-3 * std::max(first, last);
  std::array<double, max_panel_order> nodes;
  std::array<double, max_panel_order> barycentric{};
  std::array<double, max_panel_order> unweigh{};
  nodes.fill(2.0);
  for (int j = 0; j < panel.order; ++j) {
    const double s = nodes[j] = rule.nodes[j];
    barycentric[j] = (j % 2 == 0 ? 1 : -1) * std::sqrt((1 - s * s) * rule.weights[j]);
    unweigh[j] = taming(panel.leg, at_origin, panel.from + half * (1 + s)) / rule.weights[j];
  }
  for (int k = 0; k < fine + width; ++k) {
    const double u = panel.from + half * (1 + positions_[k]);
    values_.set(k, panel.leg.point(u));
    if (k < fine) weights_[k] /= taming(panel.leg, at_origin, u);
  }

  vectorised([&] {
    const auto values = values_.view();
    const auto steps = steps_.view();
    double* const weights = weights_.data();
    double* const lagrange = lagrange_.data();
    for (int k = 0; k < fine; ++k) {
      Lanes sum{};
      const Lanes position = broadcast(positions_[k]);
      for (int j = 0; j < width; j += lane_count) {
        // The offset makes a fine node that falls on a coarse one give 1 and 0, not NaN.
        const Lanes term = load(&barycentric[j]) / (position - load(&nodes[j]) + broadcast(1e-100));
        store(lagrange + k * width + j, term);
        sum = sum + term;
      }
      weights[k] /= total(sum);
    }
    Parts<double> centre = parts(radius);
    const double beta = exchange.beta;
    const double strength = exchange.strength;
    SECONDSHEET_INDEPENDENT
    for (int k = 0; k < fine + width; ++k) {
      Expansion expansion = expand_exchange(centre, values[k], beta);
      values.set(k, expansion.leading * (strength * weights[k]));
      steps.set(k, expansion.ratio);
    }
    start_powers(basis_, fine + width, values, steps);
    for (int n = 0; n < basis_.size; ++n) {
      for (int j = 0; j < width; j += lane_count) {
        std::array<ComplexLanes, lane_count> sums{};
        for (int k = 0; k < fine; k += lane_count) {
          for (int part = 0; part < lane_count; ++part) {
            const Lanes basis = load(lagrange + (k + part) * width + j);
            sums[part].re = sums[part].re + broadcast(values.re[k + part]) * basis;
            sums[part].im = sums[part].im + broadcast(values.im[k + part]) * basis;
          }
        }
        const ComplexLanes exact = ((sums[0] + sums[1]) + (sums[2] + sums[3])) * load(&unweigh[j]);
        const std::ptrdiff_t at = n * width + j;
        correction.set(at, correction.lanes(at) + (exact - values.lanes(fine + j)));
      }
      for (int k = 0; k < fine + width; k += lane_count) {
        values.set(k, values.lanes(k) * steps.lanes(k));
      }
    }
  });
}

}  // namespace secondsheet::harmonic
