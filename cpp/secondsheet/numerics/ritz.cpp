#include "secondsheet/numerics/ritz.hpp"

#include <algorithm>
#include <cstdint>

#include "secondsheet/numerics/eigensystem.hpp"

namespace secondsheet {
namespace {

// From -1/2 to 1/2, and the same on every run and platform.
double next_scattered(std::uint64_t& state) {
  state = state * 6364136223846793005ULL + 1442695040888963407ULL;
  return static_cast<double>(state >> 11U) * 0x1p-53 - 0.5;
}

// It has a share of every eigenvector.
SplitArray scattered_vector(int size, std::uint64_t& state) {
  SplitArray vector(size);
  for (int i = 0; i < size; ++i) vector.set(i, next_scattered(state));
  return vector;
}

struct Dominance {
  Complex value;
  double rivals;                  // no other eigenvalue of H is larger
  std::vector<Complex> residual;  // H x - λ x, and room for one more entry
};

// The power method on a Hessenberg matrix, from `vector`, until its residual is well below the one
// that leaves the space. None if another eigenvalue might exceed `max_rival` times this one.
std::optional<Dominance> iterate_powers(const std::vector<std::vector<Complex>>& columns,
                                        double max_rival, std::vector<Complex>& vector) {
  const std::size_t size = columns.size();
  const auto rows = [&](std::size_t k) { return std::min(k + 2, size); };
  vector.resize(size);
  std::vector<Complex> image(size + 1);
  for (int iteration = 0; iteration < 150; ++iteration) {
    std::fill(image.begin(), image.end(), 0.0);
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t i = 0; i < rows(k); ++i) {
        image[i] += joined(parts(columns[k][i]) * parts(vector[k]));
      }
    }
    Parts<double> value{0, 0};
    double length = 0;
    for (std::size_t i = 0; i < size; ++i) {
      value.add_product(parts(std::conj(vector[i])), parts(image[i]));
      length += std::norm(image[i]);
    }
    double inside = 0;
    for (std::size_t i = 0; i < size; ++i) {
      inside += std::norm(image[i] - joined(value * parts(vector[i])));
    }
    const double outside = std::norm(columns.back().back()) * std::norm(vector.back());
    if (!(inside <= 1e-3 * outside + 1e-28 * length)) {
      for (std::size_t i = 0; i < size; ++i) vector[i] = image[i] * (1 / std::sqrt(length));
      continue;
    }
    // The other eigenvalues are those of (1 - x x†) H, and at most its Frobenius norm.
    double rivals = 0;
    for (std::size_t k = 0; k < size; ++k) {
      Parts<double> along{0, 0};
      for (std::size_t i = 0; i < rows(k); ++i) {
        along.add_product(parts(std::conj(vector[i])), parts(columns[k][i]));
        rivals += std::norm(columns[k][i]);
      }
      rivals -= std::norm(joined(along));
      image[k] -= joined(value * parts(vector[k]));
    }
    rivals = std::sqrt(std::abs(rivals));
    if (!(rivals < max_rival * modulus(joined(value)))) break;
    return Dominance{joined(value), rivals, std::move(image)};
  }
  return std::nullopt;
}

// The components of the part of A x that lies outside the space, for x with these coefficients.
std::vector<Complex> part_outside(const Arnoldi& arnoldi,
                                  const std::vector<Complex>& coefficients) {
  std::vector<Complex> components(arnoldi.basis.size());
  for (std::size_t row = coefficients.size(); row < components.size(); ++row) {
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      if (row < arnoldi.columns[k].size())
        components[row] += arnoldi.columns[k][row] * coefficients[k];
    }
  }
  return components;
}

RitzPair assemble(const Arnoldi& arnoldi, const Eigenpair& pair,
                  const std::vector<Complex>& residual) {
  return {pair.value, combine(arnoldi.basis, pair.vector),
          length(residual) + 4 * epsilon * arnoldi.norm, combine(arnoldi.basis, residual),
          pair.gap};
}

std::vector<Eigenpair> ritz_pairs(const Arnoldi& arnoldi, int count, Ranking ranking) {
  const std::size_t size = arnoldi.columns.size();
  std::vector<Complex> matrix(size * size);
  for (std::size_t k = 0; k < size; ++k) {
    const std::vector<Complex>& column = arnoldi.columns[k];
    std::copy_n(column.begin(), std::min(size, column.size()), &matrix[k * size]);
  }
  return largest_eigenpairs(matrix, static_cast<int>(size), count, ranking);
}

struct Goal {
  int count;
  int multiplicity;
  double tolerance;
  double relaxed;
  double relative_gap;  // no gap is taken to be larger
  Ranking ranking;
};

// A pair below the floor is done once its residual is this share of its distance from there. A
// larger eigenvalue is then unlikely to be still hidden.
constexpr double hidden_share = 0.03;
// No leniency raises the tolerance past this, for the same reason.
constexpr double loosest = 1e-4;
constexpr double faded_residual = 3e-3;
// An eigenvalue at this multiple of the floor has shown, unless its share of the start vector is
// below the inverse of this exposure. One that is larger shows sooner.
constexpr Complex exposed_point{1.5, 0.2};
constexpr double least_exposure = 1e3;

// The orthonormal polynomials of Arnoldi's method at one point. An eigenvalue there that has not
// shown yet has at most a share of 1/√Σ|p_k|² in the start vector. That costs far less to follow
// than the Ritz values do.
class Exposure {
 public:
  explicit Exposure(Complex point) : point_(point) {}

  // For a Hessenberg matrix.
  double after(const Arnoldi& arnoldi) {
    for (std::size_t k = values_.size() - 1; k < arnoldi.columns.size(); ++k) {
      const std::vector<Complex>& column = arnoldi.columns[k];
      Parts<double> sum = parts(-point_) * parts(values_[k]);
      for (std::size_t i = 0; i <= k; ++i) sum.add_product(parts(column[i]), parts(values_[i]));
      values_.push_back(joined(sum) * (-1 / (column[k + 1].real() + 1e-300)));
      squares_ += std::norm(values_.back());
    }
    return std::sqrt(squares_);
  }

 private:
  Complex point_;
  std::vector<Complex> values_{1.0};
  double squares_ = 1;
};

// Extends the space until it meets the goal, which is first checked after `next_check` steps.
std::vector<RitzPair> extend_until(Arnoldi& arnoldi, int size, const Goal& goal, int next_check) {
  const Ranking& ranking = goal.ranking;
  const int max_steps = std::min(size, 120 + 5 * goal.count + 15 * goal.multiplicity);
  // A search for poles needs no Ritz value below the floor, if it knows that nothing is hidden.
  const bool open =
      goal.multiplicity == 1 && ranking.direction != 0 && ranking.expected > 0 && ranking.floor > 0;
  const bool gated = open && goal.relative_gap == 1;
  Exposure exposure(ranking.direction * ranking.floor * exposed_point);
  std::vector<Eigenpair> pairs;
  while (!arnoldi.exhausted()) {
    arnoldi.step();
    const bool last = arnoldi.exhausted() || arnoldi.steps() >= max_steps;
    if (arnoldi.steps() < next_check && !last) continue;
    if (gated && pairs.empty() && !last && exposure.after(arnoldi) < least_exposure) continue;
    pairs = ritz_pairs(arnoldi, goal.count, ranking);
    double excess = 0;
    for (Eigenpair& pair : pairs) {
      const double value = modulus(pair.value);
      pair.gap = std::min(pair.gap, goal.relative_gap * value);
      const double tolerance = std::max(
          goal.tolerance, std::min(goal.tolerance * goal.ranking.leniency(pair.value), loosest));
      const double second_order =
          std::min(goal.relaxed * value, std::sqrt(tolerance * value * pair.gap));
      double allowed = std::max(tolerance * value, second_order) + epsilon * arnoldi.norm;
      const double rank = ranking.of(pair.value);
      if (ranking.is_faded(pair.value)) allowed = std::max(allowed, faded_residual * value);
      if (rank < ranking.floor)
        allowed = open ? infinity : std::max(allowed, hidden_share * (ranking.floor - rank));
      excess = std::max(excess, length(part_outside(arnoldi, pair.vector)) / allowed);
    }
    if (last || !(excess > 1)) break;
    next_check =
        arnoldi.steps() + std::max(1 + static_cast<int>(0.4 * std::log(excess)) * goal.multiplicity,
                                   arnoldi.steps() / 8);
  }
  std::vector<RitzPair> result;
  result.reserve(goal.count);
  for (const Eigenpair& pair : pairs) {
    result.push_back(assemble(arnoldi, pair, part_outside(arnoldi, pair.vector)));
  }
  const bool at_floor = !pairs.empty() && ranking.of(pairs.back().value) < ranking.floor;
  while (!at_floor && result.size() < goal.count) {
    result.push_back({0.0, SplitArray(size), infinity, SplitArray(size), 0});
  }
  return result;
}

}  // namespace

std::optional<RitzPair> isolated_eigenpair(const Operator& apply, SplitArray guess,
                                           double tolerance) {
  constexpr int max_steps = 20;
  constexpr double max_rival = 0.75;  // of the other eigenvalues, over the dominant one
  std::uint64_t state = guess.size();
  for (std::size_t i = 0; i < guess.size(); ++i) {
    if (guess[i] != 0.0) guess.set(i, guess[i] * (1 + 0.02 * next_scattered(state)));
  }
  Arnoldi arnoldi(apply);
  arnoldi.append(std::move(guess));
  std::vector<Complex> vector{1.0};
  while (!arnoldi.exhausted() && arnoldi.steps() < max_steps) {
    arnoldi.step();
    if (arnoldi.steps() < 3 || arnoldi.exhausted()) continue;
    std::optional<Dominance> found = iterate_powers(arnoldi.columns, max_rival, vector);
    if (!found) break;
    const Complex outside = arnoldi.columns.back().back() * vector.back();
    const double gap = modulus(found->value) - found->rivals;
    if (std::norm(outside) > tolerance * modulus(found->value) * gap) continue;
    found->residual.back() = outside;
    return assemble(arnoldi, {found->value, vector, gap}, found->residual);
  }
  return std::nullopt;
}

std::vector<RitzPair> dominant_eigenpairs(const Operator& apply, int size, int count,
                                          double tolerance, int multiplicity, double relaxed,
                                          Ranking ranking) {
  Arnoldi arnoldi(apply);
  std::uint64_t state = 1;
  for (int k = 0; k < multiplicity; ++k) {
    // One application removes what lies outside the operator's range, padding included.
    SplitArray start(size);
    apply(scattered_vector(size, state), start);
    arnoldi.append(std::move(start));
  }
  const int steps =
      (ranking.expected > 0 ? ranking.expected : count) +
      multiplicity * (3 + static_cast<int>(-0.3 * std::log(std::max(tolerance, relaxed))));
  return extend_until(arnoldi, size, {count, multiplicity, tolerance, relaxed, 1, ranking}, steps);
}

std::vector<RitzPair> follow_eigenpairs(const Operator& apply, SplitArray guess, int count,
                                        double tolerance, double relative_gap, Ranking ranking) {
  const int size = static_cast<int>(guess.size());
  Arnoldi arnoldi(apply);
  arnoldi.append(std::move(guess));
  return extend_until(arnoldi, size, {count, 1, tolerance, 1, relative_gap, ranking},
                      count + 1 + count / 2);
}

std::vector<RitzPair> follow_eigenpairs(const Operator& apply, std::vector<SplitArray> guesses,
                                        double tolerance, double relative_gap, Ranking ranking) {
  const int size = static_cast<int>(guesses.at(0).size());
  const int count = static_cast<int>(guesses.size());
  Arnoldi arnoldi(apply);
  for (SplitArray& guess : guesses) arnoldi.append(std::move(guess));
  return extend_until(arnoldi, size, {count, count, tolerance, 1, relative_gap, ranking},
                      2 * count);
}

}  // namespace secondsheet
