#include "secondsheet/propagators/dressed/ray.hpp"

#include <algorithm>
#include <unsupported/Eigen/FFT>
#include <utility>

namespace secondsheet::propagators {
namespace {

constexpr Pair<double> symmetry_factor{1.0, 0.5};
constexpr int max_iterations = 300;
// Singularities on the timelike axis let the modes fall as exp(-k (π/2 - θ)). The ray is turned
// until the last mode has this exponent.
constexpr double last_exponent = 26;

// ln Γ(z) - ln √(2π), up to a multiple of 2πi, by Stirling's series.
Complex log_gamma(Complex z) {
  Complex product = 1;
  for (; std::norm(z) < 150; z += 1) product *= z;
  const Complex w = 1.0 / (z * z);
  const Complex tail =
      (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w / 1188.0)))) / z;
  return (z - 0.5) * std::log(z) - z + tail - std::log(product);
}

// ∫ du u^{s-1} J₁(u), continued in s.
Complex bessel_moment(Complex s) {
  return std::exp((s - 1.0) * std::log(2.0) + log_gamma(0.5 + 0.5 * s) - log_gamma(1.5 - 0.5 * s));
}

// The entry with the smallest u. The grid reaches further up than down, as u^{3/2} d does.
int first_node(int size) { return size / 32 * 23; }

// The position of an entry of an FFT array, counted from zero in both directions.
int signed_index(int index, int size) { return index < size / 2 ? index : index - size; }

// Whether the phase of an inverse propagator turns by 2θ along the ray, as it does when there is
// no pole on the ray or between it and the spacelike axis.
bool encloses_no_pole(const std::vector<Complex>& inverse, double angle) {
  const int size = static_cast<int>(inverse.size());
  double turn = 0;
  for (int j = first_node(size); j < first_node(size) + size - 1; ++j) {
    const double step = std::arg(inverse[(j + 1) % size] * std::conj(inverse[j % size]));
    if (!(std::abs(step) < 2)) return false;
    turn += step;
  }
  return std::abs(turn - 2 * angle) < 1;
}

}  // namespace

Ray::Ray(const Theory& theory, double tolerance, std::function<void()> poll)
    : theory_(theory),
      tolerance_(tolerance),
      poll_(std::move(poll)),
      unit_(std::pow(theory.origin[0] * theory.origin[1], 0.25)),
      period_(64 + 0.5 * std::abs(std::log(theory.origin[0] / theory.origin[1]))),
      loops_{Modes(size()), Modes(size())} {
  solve();
}

int Ray::size() const { return static_cast<int>(std::ldexp(stage_ < 2 ? 512 : 256, stage_)); }

double Ray::angle() const {
  return stage_ < 2 ? 0.0 : pi / 2 - last_exponent * period_ / (pi * size());
}

double Ray::wavenumber(int index) const { return 2 * pi / period_ * signed_index(index, size()); }

// What a mode is multiplied by when u becomes u e^{i turn}. The growing modes are cut off
// smoothly, so the error falls fast with the distance from a threshold.
double Ray::gain(int index, double turn) const {
  if (turn == 0) return 1;
  const double k = wavenumber(index);
  if (k > 0) return k * (pi / 2 + angle()) < 38 ? std::exp(-k * turn) : 0.0;
  const double last = last_exponent / (pi / 2 - angle());
  return -k < 1.2 * last ? std::exp(-k * turn) * 0.5 * std::erfc(9.5 * (-k / last - 0.6)) : 0.0;
}

Ray Ray::next() const {
  Ray ray = *this;
  ++ray.stage_;
  const double turn = ray.angle() - angle();
  for (int field = 0; field < 2; ++field) {
    ray.loops_[field].assign(ray.size(), 0.0);
    for (int j = 0; j < size(); ++j) {
      ray.loops_[field][(signed_index(j, size()) + ray.size()) % ray.size()] =
          loops_[field][j] * std::polar(gain(j, turn), turn);
    }
  }
  ray.solve();
  return ray;
}

void Ray::solve() {
  const int n = size();
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::Unscaled);

  // A term u^{ik-3/2} of d is x^{-ik-1/2} `forward` in Φ = 4π²x² d(x), and a term x^{-ik-1} of ΦΦ'
  // is u^{ik+1} `backward` in the loop. Continuing in that exponent is what drops L(0).
  Modes forward(n);
  Modes backward(n);
  std::vector<double> u(n);
  std::vector<double> weight(n);
  for (int j = 0; j < n; ++j) {
    forward[j] = bessel_moment({1.5, wavenumber(j)}) / double(n);
    backward[j] = 4.0 * bessel_moment({-2, -wavenumber(j)}) / double(n);
    // A sharp last mode would spread rounding along the whole grid, which a light mass amplifies.
    if (stage_ < 2) backward[j] *= std::exp(-36 * std::pow(2.0 * signed_index(j, n) / n, 24));
    u[j] = std::exp(period_ * (j < first_node(n) ? j : j - n) / n);
    weight[j] = gain(j, stage_ < 2 ? 0 : pi / 2 - angle());
  }
  const Complex rotation = std::polar(1 / (unit_ * unit_), -2 * angle());
  const double scale = std::abs(theory_.coupling) / std::min(theory_.origin[0], theory_.origin[1]);

  Pair<Modes> inverse{Modes(n), Modes(n)};
  Pair<Modes> position{Modes(n), Modes(n)};
  Pair<Modes> change{Modes(n), Modes(n)};
  Modes values(n);
  Modes modes(n);
  double relaxation = 1;
  double least = infinity;
  for (int iteration = 0, stalled = 0; iteration < max_iterations; ++iteration) {
    if (poll_) poll_();
    for (int field = 0; field < 2; ++field) {
      fft.inv(values.data(), loops_[field].data(), n);
      const double coupling = symmetry_factor[field] * theory_.coupling;
      for (int j = 0; j < n; ++j) {
        const Complex mass_squared = theory_.origin[field] - coupling * u[j] * values[j];
        inverse[field][j] = u[j] * u[j] + rotation * mass_squared;
        values[j] =
            std::conj(inverse[field][j]) * (u[j] * std::sqrt(u[j]) / std::norm(inverse[field][j]));
      }
      fft.fwd(modes.data(), values.data(), n);
      for (int j = 0; j < n; ++j) modes[j] *= forward[j];
      fft.inv(position[field].data(), modes.data(), n);
    }

    double on_ray = 0;
    double on_axis = 0;
    double overlap = 0;
    double norm = 0;
    for (int field = 0; field < 2; ++field) {
      for (int j = 0; j < n; ++j) values[j] = position[0][j] * position[1 - field][j];
      fft.fwd(modes.data(), values.data(), n);
      for (int j = 0; j < n; ++j) {
        const Complex step = modes[j] * backward[j] - loops_[field][j];
        const Complex difference = change[field][j] - step;
        overlap += (std::conj(change[field][j]) * difference).real();
        norm += std::norm(difference);
        change[field][j] = step;
        on_ray += modulus(step);
        on_axis += modulus(step) * weight[j];
      }
    }
    if (!std::isfinite(on_ray)) break;
    // Aitken's relaxation: at strong coupling, a full step overshoots.
    if (iteration > 0 && norm > 0) relaxation = std::clamp(relaxation * overlap / norm, 0.25, 1.0);
    for (int field = 0; field < 2; ++field) {
      for (int j = 0; j < n; ++j) loops_[field][j] += relaxation * change[field][j];
    }

    // Continuing to the axis amplifies rounding, which then sets the floor.
    stalled = on_axis < 0.9 * least ? 0 : stalled + 1;
    least = std::min(least, on_axis);
    if (scale * on_axis <= tolerance_ || (stalled >= 4 && on_ray < 1e-8)) {
      if (encloses_no_pole(inverse[0], angle()) && encloses_no_pole(inverse[1], angle())) return;
      throw NoSolution(stage_ < 2 ? "a propagator has a pole at spacelike momentum"
                                  : "a propagator has a complex pole in the way of the contour");
    }
  }
  throw NoSolution("the iteration of the propagator equations does not converge");
}

// L(p²) - L(0), or its derivative by ln p.
Pair<Complex> Ray::series(Complex p_squared, bool derivative) const {
  const Complex logarithm(0.5 * std::log(std::abs(p_squared)) - std::log(unit_),
                          0.5 * std::abs(std::arg(p_squared)) - angle());
  Pair<Complex> sum{};
  for (int j = 0; j < size(); ++j) {
    const double factor = gain(j, logarithm.imag());
    if (factor == 0) continue;
    Complex term = std::polar(factor, wavenumber(j) * logarithm.real());
    if (derivative) term *= Complex(1, wavenumber(j));
    for (int field = 0; field < 2; ++field) sum[field] += loops_[field][j] * term;
  }
  for (Complex& value : sum) value *= std::exp(logarithm);
  return sum;
}

Pair<Complex> Ray::mass_squared(Complex p_squared) const {
  Pair<Complex> result = p_squared == 0.0 ? Pair<Complex>{} : series(p_squared, false);
  for (int field = 0; field < 2; ++field) {
    result[field] =
        theory_.origin[field] - symmetry_factor[field] * theory_.coupling * result[field];
  }
  return result;
}

Pair<Complex> Ray::slope(Complex p_squared) const {
  // The rounding of the series falls only as p, so nearer the origin the slope is extrapolated.
  const double least = 1e-7 * std::min(theory_.origin[0], theory_.origin[1]);
  if (std::abs(p_squared) < 0.5 * least) {
    Pair<Complex> near = slope(least);
    const Pair<Complex> far = slope(2 * least);
    for (int field = 0; field < 2; ++field) {
      near[field] += (far[field] - near[field]) * (p_squared / least - 1.0);
    }
    return near;
  }
  Pair<Complex> result = series(p_squared, true);
  for (int field = 0; field < 2; ++field) {
    result[field] *= -symmetry_factor[field] * theory_.coupling / (2.0 * p_squared);
  }
  return result;
}

}  // namespace secondsheet::propagators
