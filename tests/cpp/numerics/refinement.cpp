#include "secondsheet/numerics/convergence.hpp"

#include <doctest/doctest.h>

using namespace secondsheet;

namespace {

Estimate refined(const std::vector<Trial>& trials, std::size_t& taken) {
  taken = 0;
  return refine({1e-8}, 2, [&](double) -> std::optional<Trial> {
    if (taken == trials.size()) return std::nullopt;
    return trials[taken++];
  })[0];
}

}  // namespace

TEST_CASE("refinement stops at the tolerance, at the noise, and when it gains nothing") {
  std::size_t taken = 0;
  CHECK(refined({{{{1.1, 1e-1}}}, {{{1.0, 1e-9}}}, {{{2.0, 0}}}}, taken).value == 1.0);
  CHECK(taken == 2);
  refined({{{{1.0, 1e-6}}, {5e-7}, true}, {{{1.0, 1e-9}}}}, taken);
  CHECK(taken == 1);
  refined(std::vector<Trial>(9, {{{1.0, 1e-6}}}), taken);
  CHECK(taken == 3);
}

TEST_CASE("an earlier trial does not keep an error that a later one contradicts") {
  std::size_t taken = 0;
  const Estimate kept = refined({{{{1.0, 1e-6}}}, {{{1.01, 0.02}}}}, taken);
  CHECK(kept.value == 1.0);
  CHECK(kept.error > 0.0099);
  CHECK(refined({{{{1.0, 1e-6}}}, {{{1.01, 1e-3}}}}, taken).value == 1.01);
  // Mere noise contradicts nothing.
  CHECK(refined({{{{1.0, 1e-6}}}, {{{1.01, 0.02}}, {0.02}}}, taken).error == 1e-6);
}

TEST_CASE("values that change places between two solves still converge") {
  const auto solve = [](Resolution resolution) {
    std::vector<Reading> pair{{{1, 2}}, {{1, -2}}};
    if (resolution.turn % 2 == 1) std::swap(pair[0], pair[1]);
    return pair;
  };
  const auto affords = [](Resolution resolution) { return resolution.depth < 30; };
  CHECK(converge({1e-6}, {15, affords, true}, solve)[0].error < 1e-6);
  CHECK(converge({1e-6}, {15, affords, false}, solve)[0].error > 1);
}
