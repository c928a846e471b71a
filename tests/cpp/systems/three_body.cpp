#include "secondsheet/systems/three_body/three_body.hpp"

#include <doctest/doctest.h>

#include "secondsheet/kernels/gaussian.hpp"
#include "secondsheet/numerics/wigner.hpp"

using namespace secondsheet;
using namespace secondsheet::three_body;

TEST_CASE("the coefficients of angular momentum have their known values") {
  CHECK(clebsch_gordan(2, 0, 1, 1, 1) == doctest::Approx(-std::sqrt(1.0 / 3)));
  CHECK(six_j({2, 2, 2, 2, 2, 2}) == doctest::Approx(1.0 / 6));
  CHECK(nine_j({1, 1, 0, 1, 1, 0, 0, 0, 0}) == doctest::Approx(0.5));
}

TEST_CASE("three cycles of three quarks are the identity, and one is not") {
  const double root = std::sqrt(0.75);
  const States states({1, 3, -1, {{-0.5, -root, root, -0.5}, {-1, 1}, {0, 0}}}, 5);
  Cycles cycles;
  const Cycle cycle(states, cycles);
  Buffer<double> slice(states.slice_size());
  for (std::size_t k = 0; k < slice.size(); ++k) slice[k] = std::sin(1.0 + k * k);
  const Buffer<double> start = slice;
  const auto moved = [&] {
    double largest = 0;
    for (std::size_t k = 0; k < slice.size(); ++k)
      largest = std::max(largest, std::abs(slice[k] - start[k]));
    return largest;
  };
  cycle.apply(slice);
  CHECK(moved() > 0.5);
  for (int turn = 0; turn < 2; ++turn) cycle.apply(slice);
  CHECK(moved() < 1e-11);
}

TEST_CASE("three scalars with a Gaussian kernel have the coupling of another solver") {
  const ThreeBody rough({0, 0, 1, {}}, three_scalars({{gaussian_kernel(1), 1}}), {}, 2.517545, 6);
  Request request{Observable::inverse_eigenvalues};
  request.rtol = 1e-4;
  CHECK(rough.squared_mass(request).value.real() == doctest::Approx(4).epsilon(2e-3));
}

TEST_CASE("the amplitude of three quarks is even in the first two, on two threads") {
  const auto force = std::make_shared<const quarks::Interaction>(gaussian_kernel(0.5),
                                                                 500 * pi * pi, true, std::nullopt);
  const auto three = three_quarks({quarks::pole_quark(force, {{0.8, {0.8, 1.0}}}, 1)}, {0, 0, 0});
  Cycles cycles;
  Faddeev equation({1, 3, 1, {}}, *three, cycles, {3, 5, 1.5}, 2);
  equation.move_to({0.05, 0.6}, 8);
  const Eigenstate state = last_eigenstate(equation, 1, {1}, 1e-4);
  const AmplitudeValues values(equation, state.vector, true);
  const Momentum first{0.1, 0.2, -0.1, 0.3};
  const Momentum second{0.0, -0.3, 0.2, 0.1};
  const std::vector<Complex> own = values.at(first, second);
  const std::vector<Complex> swapped = values.at(second, first);
  for (int at = 0; at < 64; ++at)
    CHECK(std::abs(own[at] - swapped[at / 4 % 4 * 16 + at / 16 * 4 + at % 4]) <
          1e-10 * std::abs(own[0]));
  const std::array<Complex, 4> parts = equation.by_orbital(state.vector);
  CHECK(std::abs((parts[0] + parts[1] + parts[2] + parts[3]) / state.norm - 1.0) < 0.02);
}
