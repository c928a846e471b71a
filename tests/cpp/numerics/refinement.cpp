#include "secondsheet/numerics/refinement.hpp"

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
