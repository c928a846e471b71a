// The harmonics of any kernel, by quadrature:
//   k_n = (2/π) ∫ dθ sin θ sin (n + 1)θ K((R - r)² + 4Rr sin²(θ/2)).
//
// Where k_n falls quickly with n, a rule on real θ leaves it an error of the size of k_0. That will
// not do on a deformed path, where G grows with n as fast. So there θ is moved off the real axis,
// most of the way to the nearest singularity, which makes the error fall as k_n does.
#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/numerics/subdivision.hpp"

namespace secondsheet {
namespace {

constexpr int max_order = 32;
constexpr int max_level = 48;
constexpr std::size_t max_known_pieces = 2000;
// In Im θ, a shifted rule stays short of the nearest singularity by this over the top degree, which
// is also ln of the factor that it loses to rounding.
constexpr double total_margin = 7;
constexpr double max_margin = 0.6;

// A Gauss rule on one of the intervals into which halving divides 0 ≤ θ ≤ π.
struct Piece {
  int order = 0;
  int top = -1;
  std::vector<double> squared_sines;  // of θ/2
  std::vector<double> weights;        // [n][node], of (2/π) sin θ sin (n + 1)θ

  void tabulate(double from, double length, int new_order, int new_top) {
    order = new_order;
    top = new_top;
    const GaussRule& rule = gauss_legendre(order);
    squared_sines.resize(order);
    weights.resize(static_cast<std::size_t>(top + 1) * order);
    for (int k = 0; k < order; ++k) {
      const double angle = from + 0.5 * length * (1 + rule.nodes[k]);
      squared_sines[k] = std::pow(std::sin(0.5 * angle), 2);
      const double weight = length / pi * rule.weights[k] * std::sin(angle);
      for (int n = 0; n <= top; ++n) weights[n * order + k] = weight * std::sin((n + 1) * angle);
    }
  }
};

// exp(2πi n k / order) as [n][k], for the trapezoidal rule round the whole period.
struct Roots {
  int order = 0;
  int top = -1;
  std::vector<double> re;
  std::vector<double> im;

  void tabulate(int new_order, int new_top) {
    order = new_order;
    top = new_top;
    re.clear();
    im.clear();
    for (int at = 0; at < (top + 1) * order; ++at) {
      const double angle = 2 * pi * (at / order * (at % order) % order) / order;
      re.push_back(std::cos(angle));
      im.push_back(std::sin(angle));
    }
  }
  [[nodiscard]] SplitView<const double> row(int n) const {
    return {re.data() + n * order, im.data() + n * order};
  }
};

// Rules in θ for pairs of radii, from tables that each thread makes once.
class AngularRules {
 public:
  AngularRules(const Kernel& kernel, Degrees degrees, double depth, bool real)
      : kernel_(kernel),
        outline_(kernel.outline()),
        degrees_(degrees),
        top_(degrees.top()),
        real_(real),
        margin_(std::min(max_margin, total_margin / (top_ + 1))),
        depth_(std::clamp(depth + 2 + (real ? 0.7 * degrees.first : 0.7 * margin_ * top_), 8.0,
                          rounding_depth)) {
    if (known().size() > max_known_pieces) known().clear();
    if (real && degrees.first == 0) return;
    thread_local std::unordered_map<int, Roots> all_roots;
    if (all_roots.size() > 8) all_roots.clear();
    const int order =
        2 * padded(std::max(
                static_cast<int>(std::clamp(depth + 2, 8.0, rounding_depth) / (2 * margin_)),
                top_ / 2 + 4));
    roots_ = &all_roots[order];
    if (roots_->top < std::max(top_, 2)) roots_->tabulate(order, std::max(top_ + top_ / 2, 2));
  }

  void add_pair(Complex outer, Complex inner) {
    nearest_ = (outer - inner) * (outer - inner);
    product_ = 4.0 * outer * inner;
    if (!real_) kernel_.require_analytic(nearest_, nearest_ + product_);
    outline_.singular_angles(outer, inner, angles_);
    double room = 170;
    for (const Complex angle : angles_) {
      room = std::min(room, angle.imag());
      if (angle.imag() < 1e-8 * std::min(angle.real(), pi - angle.real())) {
        throw Inaccessible(
            "a singularity of the kernel lies on the angular integral, and only closed forms are "
            "continued through that; move off the axis, or nearer to threshold");
      }
    }
    while (roots_ != nullptr && room > margin_ && !is_analytic_up_to(room - 0.2 * margin_))
      room = 0.8 * room - 0.1;
    const double shrink = roots_ != nullptr && room > margin_ ? std::exp(margin_ - room) : 0.0;
    if (shrink == 0) divide(0, 0);
    for (int k = 0; shrink > 0 && k < roots_->order; ++k)
      l_squared_.push_back(at(shrink, joined(roots_->row(1)[k])));
    pairs_.push_back({pieces_.size(), shrink});
  }

  void integrate(SplitView<double> result) {
    kernel_.evaluate(l_squared_);
    SplitArray values = SplitArray::unset(l_squared_.size());
    for (std::size_t k = 0; k < values.size(); ++k) values.set(k, l_squared_[k]);
    vectorised([&] {
      SplitView<double> own = values.view();
      for (std::size_t i = 0, first = 0; i < pairs_.size(); first = pairs_[i++].end) {
        own = pairs_[i].shrink > 0 ? sum_shifted(pairs_[i].shrink, own, result + i)
                                   : sum_pieces(first, pairs_[i].end, own, result + i);
      }
    });
  }

 private:
  struct Pair {
    std::size_t end;  // of its pieces
    double shrink;    // exp(-Im θ) of a shifted rule, or 0
  };

  static std::unordered_map<std::uint64_t, Piece>& known() {
    thread_local std::unordered_map<std::uint64_t, Piece> pieces;
    return pieces;
  }

  // l² at exp(iθ) = shrink · root.
  [[nodiscard]] Complex at(double shrink, Complex root) const {
    const Complex versine = 1.0 - 0.5 * (shrink * root + std::conj(root) / shrink);
    return nearest_ + joined(parts(product_) * parts(0.5 * versine));
  }

  // Whether no cut crosses an octagon in the ellipse of l² that this Im θ gives.
  [[nodiscard]] bool is_analytic_up_to(double height) const {
    const double shrink = std::exp(-height);
    const Complex turn{std::sqrt(0.5), std::sqrt(0.5)};
    Complex root = 1;
    for (int k = 0; k < 8; ++k, root *= turn) {
      if (kernel_.obstacle(at(shrink, root), at(shrink, root * turn))) return false;
    }
    return true;
  }

  // k_n is the mean of (1 - u²) uⁿ K over the circle of u = exp(iθ).
  SplitView<double> sum_shifted(double shrink, SplitView<double> values,
                                SplitView<double> result) const {
    const int order = roots_->order;
    for (int k = 0; k < order; k += lane_count) {
      ComplexLanes value = values.lanes(k);
      values.set(k, value - value * roots_->row(2).lanes(k) * broadcast(shrink * shrink));
    }
    double scale = std::pow(shrink, degrees_.first) / order;
    for (int index = 0; index < degrees_.count; ++index) {
      const SplitView<const double> powers = roots_->row(degrees_.at(index));
      ComplexLanes sum{};
      for (int k = 0; k < order; k += lane_count) sum.add_product(powers.lanes(k), values.lanes(k));
      result.set(index * pairs_.size(), parts(total(sum)) * scale);
      scale *= degrees_.step == 2 ? shrink * shrink : shrink;
    }
    return values + order;
  }

  SplitView<double> sum_pieces(std::size_t first, std::size_t end, SplitView<double> values,
                               SplitView<double> result) const {
    SplitView<double> next = values;
    for (int index = 0; index < degrees_.count; ++index) {
      ComplexLanes sum{};
      next = values;
      for (std::size_t p = first; p < end; next = next + pieces_[p++]->order) {
        const Piece& piece = *pieces_[p];
        const double* weights = piece.weights.data() + degrees_.at(index) * piece.order;
        for (int k = 0; k < piece.order; k += lane_count)
          sum.add_product(load(weights + k), next.lanes(k));
      }
      result.set(index * pairs_.size(), parts(total(sum)));
    }
    return next;
  }

  [[nodiscard]] double order_on(double from, double length) const {
    double axis = infinity;
    for (const Complex angle : angles_) {
      axis = std::min(axis, ellipse_axis((angle - from) * (2 / length) - 1.0));
    }
    double order = axis < infinity ? depth_ / (2 * ellipse_decay(axis) + 1e-9) : 0.0;
    if (outline_.width < infinity && (product_.imag() != 0 || product_.real() < 0)) {
      const auto l_squared = [&](double angle) {
        return nearest_ + 0.5 * (1 - std::cos(angle)) * product_;
      };
      order = std::max(order,
                       outline_.order_between(l_squared(from), l_squared(from + length), depth_));
    }
    // The sines swing by this phase, which a Gauss rule must first follow and then resolve.
    const double phase = 0.5 * (top_ + 2) * length;
    const double own = 0.5 * phase + 0.32 * std::cbrt(phase * depth_ * depth_);
    return std::max(order + 0.4 * phase, own + 0.25 * order) + 1;
  }

  void divide(int level, std::uint64_t index) {
    const double length = std::ldexp(pi, -level);
    const double from = length * static_cast<double>(index);
    const double wanted = order_on(from, length);
    if (wanted > max_order && level < std::min<double>(max_level, 1.5 * depth_) &&
        pieces_.size() < (pairs_.empty() ? 0 : pairs_.back().end) + max_intervals) {
      divide(level + 1, 2 * index);
      divide(level + 1, 2 * index + 1);
      return;
    }
    const int order = padded(static_cast<int>(std::ceil(std::min<double>(wanted, max_order))));
    const std::uint64_t first = std::uint64_t{1} << static_cast<unsigned>(level);
    Piece& piece = known()[(first + index) * (max_order + 1) + order];
    if (piece.top < top_) piece.tabulate(from, length, order, top_ + top_ / 2);
    pieces_.push_back(&piece);
    for (const double sine : piece.squared_sines) l_squared_.push_back(nearest_ + sine * product_);
  }

  const Kernel& kernel_;
  const Outline& outline_;
  Degrees degrees_;
  int top_;
  bool real_;
  double margin_;
  double depth_;
  Roots* roots_ = nullptr;
  Complex nearest_;
  Complex product_;
  std::vector<Complex> angles_;
  std::vector<Pair> pairs_;
  std::vector<const Piece*> pieces_;
  std::vector<Complex> l_squared_;
};

}  // namespace

void Kernel::harmonics(const RadiusPairs& pairs, Degrees degrees, double depth,
                       SplitView<double> result) const {
  AngularRules rules(*this, degrees, depth, pairs.real);
  for (int i = 0; i < pairs.count; ++i) {
    rules.add_pair(pairs.outer_at(i), {pairs.inner.re[i], pairs.real ? 0.0 : pairs.inner.im[i]});
  }
  rules.integrate(result);
}

}  // namespace secondsheet
