#include "secondsheet/numerics/block_resolvent.hpp"

#include <algorithm>

#include "secondsheet/numerics/lu.hpp"

namespace secondsheet {
namespace {

constexpr std::size_t checks_per_doubling = 8;

// A solution in the basis: the coefficients of the vectors that A was applied to, and the residual
// on the others.
struct Projected {
  std::vector<Complex> solution;
  std::vector<Complex> residual;
};

std::vector<Projected> project(const Arnoldi& arnoldi,
                               const std::vector<std::vector<Complex>>& sources, double c) {
  const std::size_t size = arnoldi.columns.size();
  const std::size_t all = arnoldi.basis.size();
  std::vector<Complex> matrix(size * size);
  std::vector<Complex> right(size * sources.size());
  for (std::size_t k = 0; k < size; ++k) {
    for (std::size_t row = 0; row < std::min(size, arnoldi.columns[k].size()); ++row)
      matrix[k * size + row] = -c * arnoldi.columns[k][row];
    matrix[k * size + k] += 1;
  }
  for (std::size_t e = 0; e < sources.size(); ++e)
    std::copy_n(sources[e].begin(), std::min(size, sources[e].size()), right.data() + e * size);
  const auto solved =
      size == 0 ? right : solve_by_lu(static_cast<int>(size), std::move(matrix), right);
  if (!solved) return {};
  std::vector<Projected> found(sources.size());
  for (std::size_t e = 0; e < sources.size(); ++e) {
    auto& [solution, residual] = found[e];
    solution.assign(solved->data() + e * size, solved->data() + (e + 1) * size);
    residual.resize(all);
    for (std::size_t row = size; row < all; ++row) {
      if (row < sources[e].size()) residual[row] = sources[e][row];
      for (std::size_t k = 0; k < size; ++k) {
        if (row < arnoldi.columns[k].size())
          residual[row] += c * arnoldi.columns[k][row] * solution[k];
      }
    }
  }
  return found;
}

}  // namespace

std::vector<Resolvent> solve_together(const Operator& apply, const std::vector<SplitArray>& sources,
                                      double coupling, std::vector<SplitArray> guesses,
                                      double tolerance, int max_steps, Relaxation relaxation) {
  const std::size_t count = sources.size();
  const bool guessed = !guesses.empty();
  guesses.resize(count, SplitArray(sources[0].size()));
  Arnoldi arnoldi(apply);
  std::vector<std::vector<Complex>> components;
  std::vector<double> lengths;
  for (std::size_t e = 0; e < count; ++e) {
    SplitArray residual = sources[e];
    if (guessed) {
      SplitArray image(residual.size());
      apply(guesses[e], image);
      add_multiple(-1.0, guesses[e], residual);
      add_multiple(coupling, image, residual);
      arnoldi.norm = std::max(arnoldi.norm, length(image) / (length(guesses[e]) + 1e-300));
    }
    components.push_back(arnoldi.append(std::move(residual)));
    lengths.push_back(length(sources[e]));
  }
  if (arnoldi.basis.empty()) return {};
  std::vector<Projected> found;
  bool relaxed = false;
  for (bool done = false; !done;) {
    // Without a guess, nothing is known of the operator's norm before each source has met it.
    if (guessed || arnoldi.steps() > 0) {
      found = project(arnoldi, components, coupling);
      relaxed = std::abs(coupling) * arnoldi.norm < relaxation.max_strength;
      done = !found.empty();
      for (std::size_t e = 0; done && e < count; ++e) {
        done = length(found[e].residual) <=
               std::max(tolerance, relaxed ? relaxation.tolerance : 0.0) * lengths[e];
      }
    }
    if (!done && (arnoldi.exhausted() || arnoldi.steps() >= max_steps)) return {};
    // Each check is a dense solve, so a long iteration makes fewer of them.
    const std::size_t steps = count * (1 + arnoldi.steps() / (checks_per_doubling * count));
    for (std::size_t k = 0; !done && k < steps && !arnoldi.exhausted(); ++k) arnoldi.step();
  }
  std::vector<Resolvent> resolvents;
  resolvents.reserve(count);
  for (std::size_t e = 0; e < count; ++e) {
    add_multiple(1.0, combine(arnoldi.basis, found[e].solution), guesses[e]);
    const double residual = length(found[e].residual);
    for (Complex& entry : found[e].residual) entry /= residual + 1e-300;
    Resolvent::Solution solution{{1.0}, length(guesses[e]), residual};
    if (relaxed || relaxation.with_remainder) solution.remainder = residual;
    resolvents.push_back({{std::move(guesses[e]), combine(arnoldi.basis, found[e].residual)},
                          {std::move(solution)},
                          arnoldi.norm,
                          relaxed});
  }
  return resolvents;
}

}  // namespace secondsheet
