#include "secondsheet/numerics/hessenberg.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/arnoldi.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

using Number = Parts<double>;

constexpr int max_sweeps = 30;  // for one eigenvalue

double taxicab(Number z) { return std::abs(z.re) + std::abs(z.im); }

// The eigenvalue of [a b; c d] that is nearer to d.
Number wilkinson_shift(Number a, Number b, Number c, Number d) {
  const Number half = (a - d) * 0.5;
  Number root = principal_root(half * half + b * c);
  if (root.re * half.re + root.im * half.im < 0) root = root * -1.0;
  const Number sum = half + root;
  return taxicab(sum) > 1e-140 ? d - b * c * reciprocal(sum) : d;
}

// One step of the QR algorithm on the rows and columns `low` to `high`, stored row by row.
void sweep(SplitView<double> matrix, int stride, int low, int high, Number shift) {
  Number x = matrix[low * stride + low] - shift;
  Number y = matrix[(low + 1) * stride + low];
  for (int k = low; k < high; ++k) {
    // The rotation [c* s*; -s c] takes (x, y) to (r, 0).
    const double r = std::sqrt(x.re * x.re + x.im * x.im + y.re * y.re + y.im * y.im);
    Number c = r > 0 ? x * (1 / r) : Number{1, 0};
    Number s = r > 0 ? y * (1 / r) : Number{0, 0};
    Number c_star{c.re, -c.im};
    Number s_star{s.re, -s.im};
    const SplitView<double> upper = matrix + k * stride;
    const SplitView<double> lower = upper + stride;
    const ComplexLanes factors[4] = {broadcast(joined(c_star)), broadcast(joined(s_star)),
                                     broadcast(joined(c)), broadcast(joined(s))};
    // What whole lanes take in on either side is zero, or is no longer needed.
    for (int j = std::max(k - 1, low) / lane_count * lane_count; j <= high; j += lane_count) {
      ComplexLanes first = upper.lanes(j);
      ComplexLanes second = lower.lanes(j);
      upper.set(j, factors[0] * first + factors[1] * second);
      lower.set(j, factors[2] * second - factors[3] * first);
    }
    if (k > low) lower.set(k - 1, Number{0, 0});
    for (int i = low; i <= std::min(k + 2, high); ++i) {
      Number first = matrix[i * stride + k];
      Number second = matrix[i * stride + k + 1];
      matrix.set(i * stride + k, first * c + second * s);
      matrix.set(i * stride + k + 1, second * c_star - first * s_star);
    }
    x = lower[k];
    if (k + 2 <= high) y = lower[stride + k];
  }
}

}  // namespace

std::optional<Hessenberg> Hessenberg::of(const std::vector<Complex>& matrix, int size) {
  Hessenberg own(matrix.data(), size);
  for (int column = 0; column < size; ++column) {
    for (int row = 0; row < size; ++row) {
      const Complex entry = matrix[column * size + row];
      if (row > column + 1 && entry != 0.0) return std::nullopt;
      own.norm_ += std::norm(entry);
    }
  }
  own.norm_ = std::sqrt(own.norm_);
  if (!(own.norm_ > 1e-100 && own.norm_ < 1e100)) return std::nullopt;
  return own;
}

std::vector<Complex> Hessenberg::eigenvalues() const {
  const int stride = padded(size_);
  SplitArray work(static_cast<std::size_t>(size_) * stride);
  for (int column = 0; column < size_; ++column) {
    for (int row = 0; row < std::min(column + 2, size_); ++row)
      work.set(row * stride + column, entries_[column * size_ + row] * (1 / norm_));
  }
  std::vector<Complex> values;
  values.reserve(size_);
  vectorised([&] {
    const SplitView<double> matrix = work.view();
    const auto at = [&](int row, int column) { return matrix[row * stride + column]; };
    for (int high = size_ - 1, sweeps = 0; high >= 0;) {
      int low = high;
      while (low > 0 &&
             taxicab(at(low, low - 1)) >
                 epsilon * (taxicab(at(low, low)) + taxicab(at(low - 1, low - 1)) + 0.01))
        --low;
      if (low > 0) matrix.set(low * stride + low - 1, Number{0, 0});
      if (low == high) {
        values.push_back(joined(at(high, high)) * norm_);
        --high;
        sweeps = 0;
      } else if (++sweeps > max_sweeps) {
        return values.clear();
      } else {
        sweep(matrix, stride, low, high,
              wilkinson_shift(at(high - 1, high - 1), at(high - 1, high), at(high, high - 1),
                              at(high, high)));
      }
    }
  });
  return values;
}

// Elimination with pivoting makes H - λ triangular, with one pivot that is nearly zero.
std::vector<Complex> Hessenberg::eigenvector(Complex value) const {
  const int size = size_;
  std::vector<Number> rows(static_cast<std::size_t>(size) * size);
  for (int column = 0; column < size; ++column) {
    for (int row = 0; row < std::min(column + 2, size); ++row) {
      const Complex entry = entries_[column * size + row] - (row == column ? value : 0.0);
      rows[row * size + column] = parts(entry) * (1 / norm_);
    }
  }
  std::vector<Number> inverses(size);
  for (int k = 0; k < size; ++k) {
    Number* const upper = &rows[k * size];
    Number* const lower = upper + size;
    const bool last = k + 1 == size;
    if (!last && taxicab(lower[k]) > taxicab(upper[k]))
      std::swap_ranges(upper + k, upper + size, lower + k);
    inverses[k] = reciprocal(taxicab(upper[k]) > 1e-20 ? upper[k] : Number{1e-20, 0});
    if (last) break;
    const Number factor = lower[k] * inverses[k] * -1.0;
    for (int j = k + 1; j < size; ++j) lower[j].add_product(factor, upper[j]);
  }
  // An eigenvector is nearly a null vector of the triangle, and so its least singular vector.
  std::vector<Complex> vector(size);
  for (int k = 0; k < size; ++k) vector[k] = {1.0, 0.1 * (k % 7)};
  const auto normalise = [&] {
    const double scale = 1 / length(vector);
    for (Complex& entry : vector) entry *= scale;
  };
  for (int round = 0; round < 2; ++round) {
    for (int k = 0; round > 0 && k < size; ++k) {
      const Number own = parts(std::conj(vector[k])) * inverses[k];
      for (int j = k + 1; j < size; ++j) vector[j] -= std::conj(joined(rows[k * size + j] * own));
      vector[k] = std::conj(joined(own));
    }
    normalise();
    for (int k = size - 1; k >= 0; --k) {
      Number sum{0, 0};
      for (int j = k + 1; j < size; ++j) sum.add_product(rows[k * size + j], parts(vector[j]));
      vector[k] = joined((parts(vector[k]) - sum) * inverses[k]);
    }
    normalise();
  }
  std::vector<Complex> residual(size);
  for (int column = 0; column < size; ++column) {
    residual[column] -= value * vector[column];
    for (int row = 0; row < std::min(column + 2, size); ++row)
      residual[row] += joined(parts(entries_[column * size + row]) * parts(vector[column]));
  }
  if (!(length(residual) < 16 * epsilon * norm_)) vector.clear();
  return vector;
}

}  // namespace secondsheet
