#include "secondsheet/numerics/arnoldi.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

template <bool Conjugate>
Complex dot(const SplitArray& a, const SplitArray& b) {
  Lanes re_re{}, im_im{}, re_im{}, im_re{};
  const auto left = a.view();
  const auto right = b.view();
  const std::size_t size = a.size();
  for (std::size_t i = 0; i < size; i += lane_count) {
    const ComplexLanes x = left.lanes(i);
    const ComplexLanes y = right.lanes(i);
    re_re = re_re + x.re * y.re;
    im_im = im_im + x.im * y.im;
    re_im = re_im + x.re * y.im;
    im_re = im_re + x.im * y.re;
  }
  return Conjugate ? Complex(total(re_re + im_im), total(re_im - im_re))
                   : Complex(total(re_re - im_im), total(re_im + im_re));
}

void accumulate(Complex factor, const SplitArray& x, SplitArray& y) {
  const ComplexLanes a = broadcast(factor);
  const auto source = x.view();
  const auto target = y.view();
  const std::size_t size = x.size();
  for (std::size_t i = 0; i < size; i += lane_count) {
    ComplexLanes sum = target.lanes(i);
    sum.add_product(a, source.lanes(i));
    target.set(i, sum);
  }
}

// y += factor x, and then the overlap of `next` with y, in one pass over them.
Complex accumulate_and_project(Complex factor, const SplitArray& x, const SplitArray& next,
                               SplitArray& y) {
  const ComplexLanes a = broadcast(factor);
  Lanes re_re{}, im_im{}, re_im{}, im_re{};
  const auto source = x.view();
  const auto probe = next.view();
  const auto target = y.view();
  for (std::size_t i = 0, size = x.size(); i < size; i += lane_count) {
    ComplexLanes sum = target.lanes(i);
    sum.add_product(a, source.lanes(i));
    target.set(i, sum);
    const ComplexLanes other = probe.lanes(i);
    re_re = re_re + other.re * sum.re;
    im_im = im_im + other.im * sum.im;
    re_im = re_im + other.re * sum.im;
    im_re = im_re + other.im * sum.re;
  }
  return {total(re_re + im_im), total(re_im - im_re)};
}

}  // namespace

Complex bilinear(const SplitArray& a, const SplitArray& b) {
  Complex result;
  vectorised([&] { result = dot<false>(a, b); });
  return result;
}

Complex overlap(const SplitArray& a, const SplitArray& b) {
  Complex result;
  vectorised([&] { result = dot<true>(a, b); });
  return result;
}

double absolute_overlap(const SplitArray& a, const SplitArray& b) {
  Lanes sum{};
  vectorised([&] {
    const auto left = a.view();
    const auto right = b.view();
    for (std::size_t i = 0, size = a.size(); i < size; i += lane_count) {
      ComplexLanes product = left.lanes(i) * right.lanes(i);
      // This is at most 8% above the modulus, and needs no root.
      const Lanes re = larger(product.re, Lanes{} - product.re);
      const Lanes im = larger(product.im, Lanes{} - product.im);
      sum = sum + larger(re + im * broadcast(0.415), im + re * broadcast(0.415));
    }
  });
  return total(sum);
}

double length(const SplitArray& a) {
  double result = 0;
  vectorised([&] { result = std::sqrt(dot<true>(a, a).real()); });
  return result;
}

double length(const std::vector<Complex>& a) {
  double sum = 0;
  for (const Complex entry : a) sum += std::norm(entry);
  return std::sqrt(sum);
}

void add_multiple(Complex factor, const SplitArray& x, SplitArray& y) {
  vectorised([&] { accumulate(factor, x, y); });
}

void multiply(const Buffer<double>& factors, const SplitArray& x, SplitArray& y, double common) {
  vectorised([&] {
    const auto source = x.view();
    const auto target = y.view();
    const double* factor = factors.data();
    const Lanes all = broadcast(common);
    for (std::size_t i = 0, size = factors.size(); i < size; i += lane_count)
      target.set(i, source.lanes(i) * (load(factor + i) * all));
  });
}

SplitArray combine(const std::vector<SplitArray>& vectors,
                   const std::vector<Complex>& coefficients) {
  SplitArray sum(vectors[0].size());
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    if (coefficients[k] != 0.0) add_multiple(coefficients[k], vectors[k], sum);
  }
  return sum;
}

std::vector<Complex> Arnoldi::append(SplitArray vector) {
  std::vector<Complex> components(basis.size() + 1);
  vectorised([&] {
    double before = std::sqrt(dot<true>(vector, vector).real());
    for (int sweep = 0; sweep < 3; ++sweep) {
      Complex along = dot<true>(basis.empty() ? vector : basis[0], vector);
      for (std::size_t k = 0; k < basis.size(); ++k) {
        components[k] += along;
        const SplitArray& next = k + 1 < basis.size() ? basis[k + 1] : vector;
        along = accumulate_and_project(-along, basis[k], next, vector);
      }
      const double after = std::sqrt(along.real());
      if (after > 0.02 * before) {
        components.back() = after;
        const auto view = vector.view();
        const Lanes factor = broadcast(1 / after);
        for (std::size_t i = 0; i < vector.size(); i += lane_count) {
          view.set(i, view.lanes(i) * factor);
        }
        return;
      }
      before = after;
    }
  });
  if (components.back() != 0.0) basis.push_back(std::move(vector));
  return components;
}

void Arnoldi::step() {
  check_interrupt();
  SplitArray image(basis[0].size());
  apply_(basis[columns.size()], image);
  columns.push_back(append(std::move(image)));
  norm = std::max(norm, length(columns.back()));
}

}  // namespace secondsheet
