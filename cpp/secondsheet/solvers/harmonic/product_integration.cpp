#include "secondsheet/solvers/harmonic/product_integration.hpp"

#include <algorithm>

#include "secondsheet/numerics/barycentric.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int max_whole_order = 44;
constexpr int max_divided_order = 30;

// The order of a rule for the kernel, raised for the panel's polynomials. Those need fewer nodes on
// a part of the panel, as the root of its length, which is 2 for the whole.
double with_polynomial(const Panel& panel, double length, double order) {
  return std::sqrt(order * order + 0.25 * length * panel.order * panel.order) + 1;
}

// Where a branch point lies in the panel's own variable, which runs from -1 to 1.
SECONDSHEET_INLINE Parts<double> on_panel(const Panel& panel, Parts<double> r) {
  return (panel.leg.preimage(r) - Parts<double>{0.5 * (panel.from + panel.to), 0}) *
         (2 / (panel.to - panel.from));
}

// The branch points of the kernel in r, the nearest first if all is real. Of the mirrored pair only
// the one nearer the path matters.
template <int Which>
Parts<double> branch_point(Parts<double> radius, Parts<double> mass) {
  if (Which == 0) return {radius.re - mass.im, radius.im + mass.re};
  if (Which == 1) return {radius.re + mass.im, radius.im - mass.re};
  const double sign = std::copysign(1.0, radius.im);
  return {-radius.re - sign * mass.im, sign * mass.re - radius.im};
}

// On the real axis, a real mass that is not the lightest is further away than that.
void find_offsets(const Panel& panel, const Outline& outline, bool real,
                  std::vector<Complex>& offsets) {
  outline.radial_offsets(panel.leg.scale, offsets);
  if (!real || offsets.size() == 1) return;
  const double lightest = outline.lightest();
  const auto masses_end = offsets.begin() + static_cast<std::ptrdiff_t>(outline.masses.size());
  const auto is_further = [lightest](Complex mass) {
    return mass.imag() == 0 && mass.real() > lightest;
  };
  offsets.erase(std::remove_if(offsets.begin(), masses_end, is_further), masses_end);
}

// Lowers each of `axes` to that of the ellipse through a branch point of its radius. The first loop
// is on its own so that the roots of the second do not wait for it.
template <int Power, int Which>
void narrow_axes(Panel panel, Parts<double> beta, const Radii& outer, SplitView<double> places,
                 double* axes) {
  panel.leg.power = Power;
  const SplitView<const double> radii = outer.values;
  const int count = outer.stride;
  SECONDSHEET_INDEPENDENT
  for (int i = 0; i < count; ++i)
    places.set(i, on_panel(panel, branch_point<Which>(radii[i], beta)));
  SECONDSHEET_INDEPENDENT
  for (int i = 0; i < count; ++i) {
    Parts<double> s = places[i];
    // The square of the axis, with one root.
    const double sum = s.re * s.re + s.im * s.im + 1;
    const double axis = 0.5 * (sum + std::sqrt(std::abs(sum * sum - 4 * s.re * s.re)));
    axes[i] = axis < axes[i] ? axis : axes[i];
  }
}

template <int Power>
void find_squared_axes(const Panel& panel, Parts<double> beta, const Radii& outer, double* axes) {
  SplitArray places = SplitArray::unset(outer.stride);
  vectorised([&] {
    narrow_axes<Power, 0>(panel, beta, outer, places.view(), axes);
    if (outer.real) return;
    narrow_axes<Power, 1>(panel, beta, outer, places.view(), axes);
    // The mirror image is further than the others from a path that stays well to the right.
    if (Power > 0) narrow_axes<Power, 2>(panel, beta, outer, places.view(), axes);
  });
}

}  // namespace

bool lies_on(const Panel& panel, Complex radius) {
  const Parts<double> s = on_panel(panel, parts(radius));
  return std::abs(s.re) < 1 && std::abs(s.im) < 1e-9;
}

void find_shortfalls(const Panel& panel, const Outline& outline, const Radii& outer,
                     const double* depths, double* shortfalls) {
  double* const axes = shortfalls;
  std::fill_n(axes, outer.stride, 1e100);
  thread_local std::vector<Complex> offsets;
  find_offsets(panel, outline, outer.real, offsets);
  for (const Complex offset : offsets) {
    if (panel.leg.power == 1) find_squared_axes<1>(panel, parts(offset), outer, axes);
    if (panel.leg.power == 2) find_squared_axes<2>(panel, parts(offset), outer, axes);
    if (panel.leg.power < 0) find_squared_axes<-2>(panel, parts(offset), outer, axes);
  }
  vectorised([&] {
    const double orders = 2.0 * panel.order;
    const int count = outer.count;
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < count; ++i) {
      // ln ρ is half the logarithm of ρ² = 2a² - 1 + 2√(a⁴ - a²).
      const double square = axes[i] > 1 ? axes[i] : 1.0;
      const double decay = 0.5 * rough_log(2 * (square + std::sqrt(square * (square - 1))) - 1);
      shortfalls[i] = depths[i] - orders * decay;
    }
  });
}

void ProductIntegrator::set_panel(const Panel& panel) {
  panel_ = panel;
  find_offsets(panel, kernel_.outline(), real_, offsets_);
  intervals_.clear();
  const GaussRule& rule = gauss_legendre(panel.order);
  nodes_.fill(2.0);
  std::copy(rule.nodes.begin(), rule.nodes.end(), nodes_.begin());
  std::array<double, max_panel_order> slopes;
  slopes.fill(1.0);
  for (int m = 0; m < panel.order; ++m) {
    for (int j = 0; j < max_panel_order; ++j) slopes[j] *= j == m ? 1.0 : nodes_[j] - nodes_[m];
  }
  scales_.fill(0.0);
  for (int j = 0; j < panel.order; ++j) scales_[j] = 1 / (slopes[j] * rule.weights[j]);
}

// One Gauss rule for the whole panel costs more nodes than a divided one, but it serves a run of
// outer radii.
void ProductIntegrator::choose_rule(Complex radius, double depth, double shortfall) {
  const Complex first = panel_.leg.power > 0 ? panel_.leg.point(panel_.from) : 1.0;
  const Complex last = panel_.leg.power > 0 ? panel_.leg.point(panel_.to) : 1.0;
  const bool at_origin = (first == 0.0 || last == 0.0) &&
                         modulus(radius) + kernel_.outline().range() < 1e-3 * modulus(first + last);
  const double whole = shortfall < depth
                           ? with_polynomial(panel_, 2, panel_.order * depth / (depth - shortfall))
                           : infinity;
  if (whole > max_whole_order) {
    divide_panel(radius, depth);
  } else {
    const int order = padded(static_cast<int>(std::ceil(whole)));
    if (intervals_.size() == 1 && at_origin == at_origin_ && intervals_[0].order >= order &&
        fine_ <= order + lane_count) {
      return;
    }
    intervals_.assign(1, {-1, 1, order});
  }
  at_origin_ = at_origin;
  vectorised([&] {
    lay_out_rule();
    place_nodes();
  });
}

void ProductIntegrator::divide_panel(Complex radius, double depth) {
  const Outline& outline = kernel_.outline();
  obstacles_.clear();
  const double half = 0.5 * (panel_.to - panel_.from);
  const auto add = [&](Parts<double> point) {
    const Complex s = joined(on_panel(panel_, point));
    // One this far away asks for fewer nodes than the polynomial does.
    if (std::norm(s) > 16 && 2 * panel_.order > depth) return;
    // The kink of a simple pole is soft on the scale of R, which in the tail is that of u itself.
    const double u = modulus(panel_.from + half * (1.0 + s));
    const double reach = panel_.leg.power < 0 ? u / half : 2.0;
    obstacles_.push_back(
        {s, depth, outline.simple || outline.soft ? 1.5 : 0.0, std::min(reach, 2.0)});
  };
  for (const Complex offset : offsets_) {
    add(branch_point<0>(parts(radius), parts(offset)));
    if (!real_) add(branch_point<1>(parts(radius), parts(offset)));
    if (!real_ && panel_.leg.power > 0) add(branch_point<2>(parts(radius), parts(offset)));
  }
  const auto complete = [&](double from, double to, double order) {
    return with_polynomial(panel_, to - from, order);
  };
  intervals_.clear();
  double from = -1;
  if (outline.kinked && lies_on(panel_, radius)) {
    from = on_panel(panel_, parts(radius)).re;
    subdivide(-1, from, obstacles_, max_divided_order, complete, intervals_);
    // Past the kink the harmonics go as (R/r)ⁿ, which matters as R⁴ does.
    if (panel_.leg.power > 0) {
      obstacles_.push_back({joined(on_panel(panel_, {0, 0})), depth, 4,
                            outline.range() / (half * modulus(panel_.leg.scale))});
    }
  }
  subdivide(from, 1, obstacles_, max_divided_order, complete, intervals_);
}

void ProductIntegrator::lay_out_rule() {
  int size = 0;
  for (const Interval& interval : intervals_) size += interval.order;
  const int fine = fine_ = padded(size);
  const int all = fine + padded(panel_.order);
  if (positions_.size() < all) {
    const std::size_t room = 2 * static_cast<std::size_t>(all);
    positions_.resize(room);
    weights_.resize(room);
    radii_ = SplitArray::unset(room);
  }
  double* position = positions_.data();
  double* weight = weights_.data();
  for (const Interval& interval : intervals_) {
    const GaussRule& rule = gauss_legendre(interval.order);
    const double scale = 0.5 * (interval.to - interval.from);
    const double middle = interval.from + scale;
    const double* nodes = rule.nodes.data();
    const double* weights = rule.weights.data();
    SECONDSHEET_INDEPENDENT
    for (int k = 0; k < interval.order; ++k) {
      position[k] = middle + scale * nodes[k];
      weight[k] = scale * weights[k];
    }
    position += interval.order;
    weight += interval.order;
  }
  for (int k = size; k < all; ++k) {
    positions_[k] = k >= fine && k < fine + panel_.order ? nodes_[k - fine] : 0.0;
    weights_[k] = 0;
  }
}

// Sets the radii, and splits the Lagrange polynomial L_j(s) = Π(s - s_m) / ((s - s_j) Π'(s_j))
// between the weights of the fine nodes and those of the panel's own.
//
// What is interpolated is r³ G₀ Ψ dr, tamed by 1/r² in two places. At the origin, for a light
// exchange, that factor of the kernel must not multiply the error of interpolation. In the tail it
// removes the pole that a Ψ which levels off leaves at u = 0. A Ψ that falls must not be tamed
// there: the error would then grow towards infinity, where the on-shell vertex still has weight.
void ProductIntegrator::place_nodes() {
  const int fine = fine_;
  const bool at_origin = at_origin_;
  const Leg& leg = panel_.leg;
  const Lanes one = broadcast(1.0);
  const Lanes half = broadcast(0.5 * (panel_.to - panel_.from));
  const Lanes from = broadcast(panel_.from);
  ComplexLanes origin = broadcast(leg.origin);
  ComplexLanes scale = broadcast(leg.scale);
  const int power = leg.power;
  const bool in_tail = power < 0 && levels_off_;
  const int order = panel_.order;
  const SplitView<double> radii = radii_.view();
  const double* positions = positions_.data();
  double* weights = weights_.data();
  for (int k = 0; k < fine + padded(order); k += lane_count) {
    const Lanes s = load(positions + k);
    const Lanes u = from + half * (one + s);
    const Lanes stretch = power == 1 ? u : power == 2 ? u * u : one / (u * u);
    ComplexLanes r = origin + scale * stretch;
    radii.set(k, r);
    const Lanes untamed = at_origin ? r.re * r.re + r.im * r.im : in_tail ? stretch * stretch : one;
    if (k >= fine) {
      store(weights + k, load(&scales_[k - fine]) / untamed);
      continue;
    }
    // The nodes are symmetric, so they are taken in pairs.
    Lanes product =
        order % 2 == 1 ? s - broadcast(nodes_[order / 2]) + broadcast(infinitesimal) : one;
    for (int m = 0; m < order / 2; ++m) {
      const Lanes node = broadcast(nodes_[m]);
      product =
          product * ((s - node + broadcast(infinitesimal)) * (s + node + broadcast(infinitesimal)));
    }
    store(weights + k, load(weights + k) * untamed * product);
  }
}

// `Parts` is 1 if the values are real.
template <int Parts>
void ProductIntegrator::project(int degrees, SplitView<double> correction) const {
  constexpr int at_once = rows_at_once / Parts;
  const int fine = fine_;
  const int width = padded(panel_.order);
  const SplitView<const double> values = values_.view();
  const double* weights = weights_.data();
  for (int first = 0; first < degrees; first += at_once) {
    const int count = std::min(at_once, degrees - first);
    std::array<const double*, rows_at_once> rows;
    for (int c = 0; c < rows_at_once; ++c) {
      rows[c] = (c % Parts == 0 ? values.re : values.im) +
                (first + std::min(c / Parts, count - 1)) * (fine + width);
    }
    for (int j = 0; j < width; j += lane_count) {
      std::array<Lanes, rows_at_once> sums;
      sum_over_poles(positions_.data(), weights, fine, load(&nodes_[j]), rows, sums);
      // The padding reaches into the next panel, where nothing must be added.
      const Lanes inside = load(weights + fine + j);
      Lanes mask;
      for (int lane = 0; lane < lane_count; ++lane) mask[lane] = j + lane < panel_.order;
      for (int c = 0; c < count * Parts; ++c) {
        double* target = c % Parts == 0 ? correction.re : correction.im;
        store(target + (first + c / Parts) * width + j,
              sums[c] * inside - load(rows[c] + fine + j) * mask);
      }
    }
  }
}

void ProductIntegrator::correct(Complex radius, double depth, double shortfall, Degrees degrees,
                                SplitView<double> correction) {
  choose_rule(radius, depth, shortfall);
  const int all = fine_ + padded(panel_.order);
  const std::size_t entries = static_cast<std::size_t>(all) * degrees.count;
  if (values_.size() < entries) values_ = SplitArray::unset(2 * entries);
  kernel_.harmonics({{radius, radius, radius, radius}, radii_.view(), all, real_}, degrees, depth,
                    values_.view());
  if (real_) return vectorised([&] { project<1>(degrees.count, correction); });
  vectorised([&] { project<2>(degrees.count, correction); });
}

}  // namespace secondsheet::harmonic
