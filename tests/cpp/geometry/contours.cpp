#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/geometry/paper_paths.hpp"
#include "secondsheet/geometry/regions.hpp"
#include "secondsheet/geometry/stretch.hpp"
#include "secondsheet/geometry/validator.hpp"

namespace secondsheet {
namespace {

class Random {
 public:
  double operator()(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }

 private:
  std::mt19937_64 engine_{1};
};

Path through(const std::vector<Complex>& points) {
  Path path;
  for (const Complex point : points) path.extend(point);
  return path;
}

bool says(const Verdict& verdict, const char* words) {
  return !verdict.ok && verdict.message.find(words) != std::string::npos;
}

// Whether samples of f_± alone show that no graph y(x) with growing |r| passes: each point bars the
// vertical on its far side and the rest of its circle.
bool samples_bar_the_way(const std::vector<Cut>& cuts, int samples) {
  std::vector<Complex> lower;
  std::vector<Complex> upper;
  for (const Cut& cut : cuts) {
    for (int i = 0; i <= samples; ++i) {
      const Complex r = lower_branch(cut, std::cos(pi * i / samples));
      r.real() > 0 ? lower.push_back(r) : upper.push_back(-r);
    }
  }
  for (const Complex l : lower) {
    for (const Complex u : upper) {
      const bool barred =
          l.imag() > 0 && u.imag() < 0 ? l.real() <= modulus(u) && u.real() <= modulus(l)
          : l.imag() > 0 ? l.real() <= u.real() && modulus(l) >= modulus(u)
                         : u.imag() < 0 && u.real() <= l.real() && modulus(u) >= modulus(l);
      if (barred) return true;
    }
  }
  return false;
}

void check_every_path(Complex sqrt_t, double beta) {
  CAPTURE(sqrt_t);
  CAPTURE(beta);
  const TwoCuts point(sqrt_t, beta);
  const std::vector<Cut> cuts = point.cuts();
  CHECK(validate(one_cut_path(sqrt_t), {cuts[0]}).ok);
  if (point.region() == Region::inaccessible) {
    CHECK_THROWS_AS(require_accessible(cuts), Inaccessible);
    CHECK_THROWS_AS(paper_path(sqrt_t, beta), Inaccessible);
    return;
  }
  CHECK(validate(paper_path(sqrt_t, beta), cuts).ok);
  CHECK(validate(find_path(cuts), cuts).ok);
  if (point.admits_ray()) CHECK(validate(ray_path(sqrt_t, beta), cuts).ok);
}

}  // namespace

TEST_CASE("traced cuts are where the angular integrand has its pole, with the right tangents") {
  Random random;
  for (int i = 0; i < 50; ++i) {
    const Complex q{random(-2, 2), random(-2, 2)};
    const Complex mass{random(0.1, 2), random(-1, 1)};
    for (const Stretch& stretch : stretches_of({{"", q, mass}})) {
      for (const Segment& piece : trace(stretch.first, stretch.last)) {
        const Complex r = piece.point(0.3);
        const Complex z = (r * r + q * q + mass * mass) / (2.0 * r * q);
        CHECK(std::abs(z - std::clamp(z.real(), -1.0, 1.0)) < 1e-12);
        const Complex slope = (piece.point(0.3 + 1e-5) - piece.point(0.3 - 1e-5)) / 2e-5;
        CHECK(std::abs(slope - piece.tangent(0.3)) < 1e-8);
      }
    }
  }
}

TEST_CASE("every region has valid paths, also on and near the axes and the boundaries") {
  Random random;
  for (int i = 0; i < 100; ++i) {
    const double a = random(0, 3);
    const double b = random(0, 3);
    const double beta = std::pow(10, random(-1, 1));
    const double small = std::pow(10, random(-16, -1));
    for (const Complex sqrt_t : std::vector<Complex>{
             {a, b}, {0, b}, {a, 0}, {small, b}, {a, small}, {a, 1}, {a, std::sqrt(0.5 + a * a)}}) {
      check_every_path(sqrt_t, beta);
    }
    const TwoCuts point({a, b}, 1);
    for (const double edge : {point.d, 0.999 * point.least_beta(), 1.001 * point.least_beta()}) {
      check_every_path({a, b}, edge);
    }
  }
  for (const double beta : {0.1, 1.0, 4.0}) {
    check_every_path(0, beta);
    check_every_path(imaginary_unit, beta);
  }
}

TEST_CASE("the imaginary axis has the limiting verdict") {
  for (const double b : {1.0, 1.001, 1.5, 30.0})
    CHECK_FALSE(find_pinch(TwoCuts({0, b}, 0.1).cuts()));
  // Below b² = 1/2 the second condition tends to β² > 2b(1 - b)/(1 + 2b), which is 1/4 here.
  CHECK_FALSE(find_pinch(TwoCuts({0, 0.5}, 0.501).cuts()));
  CHECK(find_pinch(TwoCuts({0, 0.5}, 0.499).cuts()));
  const Verdict verdict = validate(paper_path({0, 1.5}, 4), TwoCuts({0, 1.5}, 4).cuts());
  CHECK(verdict.ok);
  CHECK(verdict.clearance < 1e-15);
}

TEST_CASE("the paper's conditions are not enough where C2 turns vertical before P1") {
  const TwoCuts point({8, 4}, 4);
  CHECK(point.beta > point.critical_beta());
  CHECK(samples_bar_the_way(point.cuts(), 200));
  CHECK(point.region() == Region::inaccessible);
}

TEST_CASE("the far branch of C1 does not stop the paths for a heavy exchange") {
  check_every_path({2.79, 1.83}, 9.95);
  check_every_path({2.39, 0.49}, 5.55);
}

TEST_CASE("wrong paths fail, each for its reason") {
  const std::vector<Cut> cuts = TwoCuts({0.2, 1.2}, 4).cuts();
  const Verdict straight = validate({}, cuts);
  CHECK(says(straight, "hits propagator cut C1"));
  CHECK(std::abs(straight.where - std::sqrt(0.04 + 1.44 - 1)) < 1e-9);
  CHECK(says(validate({}, TwoCuts({0, 1.2}, 4).cuts()), "hits propagator cut C1"));
  CHECK(says(validate(through({{0.2, 0.2}}), cuts), "hits propagator cut C1"));
  CHECK(says(validate(through({{3, -1}}), {{"pole", 0, {0.2, 2}}}), "must pass above pole"));
  CHECK(says(validate(through({{1, 2}, {0.9, 3}}), {}), "Re r decreases"));
  CHECK(says(validate(through({{1, 2}, 1.5}), {}), "|r| decreases"));
  CHECK(validate(through({{1, 2}, 1.5}), {}, false).ok);
  CHECK(says(validate({{{1, 2}}}, {}), "broken"));
}

TEST_CASE("the clearance is the distance to the nearest cut") {
  CHECK(validate({}, {{"", {0.3, 0.6}, 1}}).clearance == doctest::Approx(0.4).epsilon(1e-3));
  // A real centre gives arcs of radius √(q² + α²), here on the way of a diagonal of length √2.
  const Verdict verdict = validate(through({{1, 1}}), {{"", 3, 4}});
  CHECK(verdict.clearance == doctest::Approx(3).epsilon(1e-3));
}

TEST_CASE("any list of cuts gets a path, or has a pinch that samples confirm") {
  Random random;
  int found = 0;
  for (int i = 0; i < 300; ++i) {
    CAPTURE(i);
    std::vector<Cut> cuts;
    for (int k = 0; k <= i % 5; ++k) {
      const Complex centre{random(-3, 3), random(-1.5, 1.5)};
      cuts.push_back({"", k == 3 ? 0 : centre, {random(0.1, 2), random(-1, 1)}});
    }
    const bool barred = samples_bar_the_way(cuts, 100);
    if (find_pinch(cuts)) {
      CHECK((barred || samples_bar_the_way(cuts, 3000)));
    } else {
      CHECK_FALSE(barred);
      CHECK(validate(find_path(cuts), cuts).ok);
      ++found;
    }
  }
  CHECK(found > 100);
  CHECK(found < 280);
}

TEST_CASE("massless cuts are crossed at their centres") {
  const std::vector<Cut> cuts{{"", {1, 0.5}, 0}, {"", {-2, 0.4}, 0}, {"", 0, 0}};
  const Path path = find_path(cuts);
  for (const Complex centre : {Complex(1, 0.5), Complex(2, -0.4)}) {
    CHECK(std::any_of(path.segments.begin(), path.segments.end(),
                      [centre](const Segment& leg) { return std::abs(leg.end - centre) < 1e-9; }));
  }
  CHECK_FALSE(validate({}, cuts).ok);
  CHECK(find_path({}).segments.empty());
}

}  // namespace secondsheet
