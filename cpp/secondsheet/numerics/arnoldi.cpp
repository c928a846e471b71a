#include "secondsheet/numerics/arnoldi.hpp"

#include <algorithm>
#include <numeric>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

// A long vector is worked on in pieces of this size, which stay in the cache. They are the same for
// any number of threads, and so is the rounding.
constexpr std::size_t piece_size = 1U << 14U;

struct Piece {
  std::size_t begin;
  std::size_t end;
};

template <class Body>
Complex sum_over_pieces(std::size_t size, const Body& body) {
  const auto run = [&](Piece piece) {
    Complex sum;
    vectorised([&] { sum = body(piece); });
    return sum;
  };
  if (size <= 4 * piece_size) return run({0, size});
  std::vector<Complex> sums((size + piece_size - 1) / piece_size);
  parallel_for(sums.size(), Team::size(), [&](std::size_t k) {
    sums[k] = run({k * piece_size, std::min(size, (k + 1) * piece_size)});
  });
  return std::accumulate(sums.begin(), sums.end(), Complex());
}

template <class Body>
void for_each_piece(std::size_t size, const Body& body) {
  sum_over_pieces(size, [&](Piece piece) {
    body(piece);
    return Complex();
  });
}

// The four real sums are kept apart, so that none waits for another.
struct ProductSum {
  void add(const ComplexLanes& x, const ComplexLanes& y) {
    re_re = re_re + x.re * y.re;
    im_im = im_im + x.im * y.im;
    re_im = re_im + x.re * y.im;
    im_re = im_re + x.im * y.re;
  }
  [[nodiscard]] Complex plain() const { return {total(re_re - im_im), total(re_im + im_re)}; }
  [[nodiscard]] Complex conjugated() const { return {total(re_re + im_im), total(re_im - im_re)}; }

  Lanes re_re{}, im_im{}, re_im{}, im_re{};
};

template <bool Conjugate>
Complex dot(const SplitArray& a, const SplitArray& b) {
  return sum_over_pieces(a.size(), [left = a.view(), right = b.view()](Piece piece) {
    ProductSum products;
    for (std::size_t i = piece.begin; i < piece.end; i += lane_count)
      products.add(left.lanes(i), right.lanes(i));
    return Conjugate ? products.conjugated() : products.plain();
  });
}

void accumulate(Complex factor, const SplitArray& x, SplitArray& y, Piece piece) {
  const ComplexLanes a = broadcast(factor);
  const auto source = x.view();
  const auto target = y.view();
  for (std::size_t i = piece.begin; i < piece.end; i += lane_count) {
    ComplexLanes sum = target.lanes(i);
    sum.add_product(a, source.lanes(i));
    target.set(i, sum);
  }
}

void clear(SplitArray& x, Piece piece) {
  for (double* const part : {x.view().re, x.view().im})
    std::fill(part + piece.begin, part + piece.end, 0.0);
}

// y += factor x, and then the overlap of `next` with y, in one pass over them.
Complex accumulate_and_project(Complex factor, const SplitArray& x, const SplitArray& next,
                               SplitArray& y) {
  return sum_over_pieces(x.size(), [&](Piece piece) {
    const ComplexLanes a = broadcast(factor);
    ProductSum products;
    const auto source = x.view();
    const auto probe = next.view();
    const auto target = y.view();
    for (std::size_t i = piece.begin; i < piece.end; i += lane_count) {
      ComplexLanes sum = target.lanes(i);
      sum.add_product(a, source.lanes(i));
      target.set(i, sum);
      products.add(probe.lanes(i), sum);
    }
    return products.conjugated();
  });
}

void rescale(double factor, SplitArray& x) {
  for_each_piece(x.size(), [&](Piece piece) {
    const auto view = x.view();
    const Lanes all = broadcast(factor);
    for (std::size_t i = piece.begin; i < piece.end; i += lane_count)
      view.set(i, view.lanes(i) * all);
  });
}

}  // namespace

SplitArray zeros(std::size_t size) {
  SplitArray all = SplitArray::unset(size);
  for_each_piece(size, [&](Piece piece) { clear(all, piece); });
  return all;
}

Complex bilinear(const SplitArray& a, const SplitArray& b) { return dot<false>(a, b); }

Complex overlap(const SplitArray& a, const SplitArray& b) { return dot<true>(a, b); }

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

double length(const SplitArray& a) { return std::sqrt(dot<true>(a, a).real()); }

double length(const std::vector<Complex>& a) {
  double sum = 0;
  for (const Complex entry : a) sum += std::norm(entry);
  return std::sqrt(sum);
}

void add_multiple(Complex factor, const SplitArray& x, SplitArray& y) {
  for_each_piece(x.size(), [&](Piece piece) { accumulate(factor, x, y, piece); });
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
  SplitArray sum = SplitArray::unset(vectors[0].size());
  for_each_piece(sum.size(), [&](Piece piece) {
    clear(sum, piece);
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      if (coefficients[k] != 0.0) accumulate(coefficients[k], vectors[k], sum, piece);
    }
  });
  return sum;
}

std::vector<Complex> Arnoldi::append(SplitArray vector) {
  std::vector<Complex> components(basis.size() + 1);
  double before = length(vector);
  for (int sweep = 0; sweep < 3; ++sweep) {
    Complex along = overlap(basis.empty() ? vector : basis[0], vector);
    for (std::size_t k = 0; k < basis.size(); ++k) {
      components[k] += along;
      const SplitArray& next = k + 1 < basis.size() ? basis[k + 1] : vector;
      along = accumulate_and_project(-along, basis[k], next, vector);
    }
    const double after = std::sqrt(along.real());
    if (after > 0.02 * before) {
      components.back() = after;
      rescale(1 / after, vector);
      break;
    }
    before = after;
  }
  if (components.back() != 0.0) basis.push_back(std::move(vector));
  return components;
}

void Arnoldi::step() {
  check_interrupt();
  SplitArray image = zeros(basis[0].size());
  apply_(basis[columns.size()], image);
  columns.push_back(append(std::move(image)));
  norm = std::max(norm, length(columns.back()));
}

}  // namespace secondsheet
