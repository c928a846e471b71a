// Four doubles at a time, and arrays of complex numbers split for them.
#pragma once

#include <array>
#include <cstring>
#include <type_traits>
#include <vector>

#include "secondsheet/numerics/buffer.hpp"
#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

inline constexpr int lane_count = 4;

/// The next multiple of the lane count.
constexpr int padded(int size) { return (size + lane_count - 1) / lane_count * lane_count; }

#ifdef __GNUC__
using Lanes = double __attribute__((vector_size(lane_count * sizeof(double))));
#else
struct Lanes : std::array<double, lane_count> {
  template <class Operation>
  Lanes with(const Lanes& other, Operation operation) const {
    Lanes result;
    for (int i = 0; i < lane_count; ++i) result[i] = operation((*this)[i], other[i]);
    return result;
  }
  Lanes operator+(const Lanes& b) const {
    return with(b, [](double x, double y) { return x + y; });
  }
  Lanes operator-(const Lanes& b) const {
    return with(b, [](double x, double y) { return x - y; });
  }
  Lanes operator*(const Lanes& b) const {
    return with(b, [](double x, double y) { return x * y; });
  }
  Lanes operator/(const Lanes& b) const {
    return with(b, [](double x, double y) { return x / y; });
  }
};
#endif

inline Lanes load(const double* source) {
  Lanes lanes;
  std::memcpy(&lanes, source, sizeof lanes);
  return lanes;
}
inline void store(double* target, const Lanes& lanes) { std::memcpy(target, &lanes, sizeof lanes); }
inline Lanes broadcast(double x) {
#if defined(__GNUC__) && __GNUC__ >= 12
  // GCC makes two instructions of the plain form once it is inlined into AVX2 code.
  const Lanes first{x};
  return __builtin_shufflevector(first, first, 0, 0, 0, 0);
#else
  return Lanes{x, x, x, x};
#endif
}
inline double total(const Lanes& lanes) { return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]); }
inline Lanes larger(const Lanes& a, const Lanes& b) {
#ifdef __GNUC__
  return a > b ? a : b;
#else
  return a.with(b, [](double x, double y) { return x > y ? x : y; });
#endif
}
inline double largest(const Lanes& a) {
  const Lanes pairs = larger(a, Lanes{a[2], a[3], a[0], a[1]});
  return pairs[0] > pairs[1] ? pairs[0] : pairs[1];
}
/// The total of each of four.
inline Lanes totals(const Lanes& a, const Lanes& b, const Lanes& c, const Lanes& d) {
  const Lanes ab = Lanes{a[0], b[0], a[2], b[2]} + Lanes{a[1], b[1], a[3], b[3]};
  const Lanes cd = Lanes{c[0], d[0], c[2], d[2]} + Lanes{c[1], d[1], c[3], d[3]};
  return Lanes{ab[0], ab[1], cd[0], cd[1]} + Lanes{ab[2], ab[3], cd[2], cd[3]};
}

/// A complex number as two reals or two Lanes, whose product has no branch for infinities.
///
/// In a loop that must vectorise, declare none const: GCC keeps const structs in memory.
template <class Real>
struct Parts {
  Real re;
  Real im;

  Parts operator+(const Parts& b) const { return {re + b.re, im + b.im}; }
  Parts operator-(const Parts& b) const { return {re - b.re, im - b.im}; }
  Parts operator*(const Parts& b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
  Parts operator*(const Real& b) const { return {re * b, im * b}; }
  /// this += a b, in four fused steps.
  void add_product(const Parts& a, const Parts& b) {
    re = (re + a.re * b.re) - a.im * b.im;
    im = (im + a.re * b.im) + a.im * b.re;
  }
  void add_product(const Real& a, const Parts& b) {
    re = re + a * b.re;
    im = im + a * b.im;
  }
};

using ComplexLanes = Parts<Lanes>;

inline Parts<double> parts(Complex z) { return {z.real(), z.imag()}; }
inline Complex joined(Parts<double> z) { return {z.re, z.im}; }
inline ComplexLanes broadcast(Complex z) { return {broadcast(z.real()), broadcast(z.imag())}; }
inline Complex total(const ComplexLanes& z) { return {total(z.re), total(z.im)}; }

/// 1/z, for |z| between 1e-150 and 1e150.
inline Parts<double> reciprocal(Parts<double> z) {
  const double inverse_norm = 1 / (z.re * z.re + z.im * z.im);
  return {z.re * inverse_norm, -z.im * inverse_norm};
}

/// The principal root, without branches, for |z| below 1e150.
inline Parts<double> principal_root(Parts<double> z) {
  const double larger =
      std::sqrt(0.5 * (std::sqrt(z.re * z.re + z.im * z.im) + std::abs(z.re)) + 1e-300);
  const double smaller = 0.5 * z.im / larger;
  return {z.re >= 0 ? larger : std::abs(smaller),
          z.re >= 0 ? smaller : std::copysign(larger, z.im)};
}

/// A view into split storage.
template <class Double>
struct SplitView {
  Double* re;
  Double* im;

  SplitView operator+(std::ptrdiff_t offset) const { return {re + offset, im + offset}; }
  Parts<double> operator[](std::ptrdiff_t i) const { return {re[i], im[i]}; }
  [[nodiscard]] ComplexLanes lanes(std::ptrdiff_t i) const { return {load(re + i), load(im + i)}; }
  /// The lanes as `Entry`: ComplexLanes, or Lanes for an array of which only `re` is in use.
  template <class Entry>
  [[nodiscard]] Entry get(std::ptrdiff_t i) const {
    if constexpr (std::is_same_v<Entry, Lanes>) {
      return load(re + i);
    } else {
      return lanes(i);
    }
  }
  void set(std::ptrdiff_t i, const Lanes& x) const { store(re + i, x); }
  void set(std::ptrdiff_t i, Parts<double> z) const {
    re[i] = z.re;
    im[i] = z.im;
  }
  void set(std::ptrdiff_t i, const ComplexLanes& z) const {
    store(re + i, z.re);
    store(im + i, z.im);
  }
  operator SplitView<const double>() const { return {re, im}; }
};

/// Complex numbers stored as all real parts and then all imaginary parts. They start at zero.
class SplitArray {
 public:
  SplitArray() = default;
  explicit SplitArray(std::size_t size) : data_(2 * size, 0.0) {}
  /// For an array that is written before it is read.
  static SplitArray unset(std::size_t size) {
    SplitArray array;
    array.data_.resize(2 * size);
    return array;
  }

  [[nodiscard]] std::size_t size() const { return data_.size() / 2; }
  SplitView<double> view() { return {data_.data(), data_.data() + size()}; }
  [[nodiscard]] SplitView<const double> view() const {
    return {data_.data(), data_.data() + size()};
  }
  Complex operator[](std::size_t i) const { return {data_[i], data_[size() + i]}; }
  void set(std::size_t i, Complex z) {
    data_[i] = z.real();
    data_[size() + i] = z.imag();
  }
  /// Makes it `size` zeros, keeping the storage if that is large enough.
  void reset(std::size_t size) { data_.assign(2 * size, 0.0); }

 private:
  Buffer<double> data_;
};

}  // namespace secondsheet
