#include "secondsheet/systems/quarks/quark.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::quarks {
namespace {

class ContinuedLine : public Line {
 public:
  ContinuedLine(std::shared_ptr<const Continued> quark, std::shared_ptr<const GluonGrid> grid,
                double furthest)
      : quark_(std::move(quark)), grid_(std::move(grid)), furthest_(furthest) {}

  [[nodiscard]] Samples at(Complex shift, double /*tolerance*/) override {
    const harmonic::Mesh& mesh = grid_->mesh;
    Samples samples;
    samples.fill(SplitArray(static_cast<std::size_t>(grid_->angles) * mesh.stride));
    for (int k = 0; k < grid_->angles; ++k) {
      check_interrupt();
      const double z = std::cos(harmonic::chebyshev_angle(k, grid_->angles));
      for (int i = mesh.extras; i < static_cast<int>(mesh.nodes.size()); ++i) {
        const Complex r = mesh.nodes[i].radius;
        if (modulus(r) > furthest_) break;
        const Complex time = r * z + shift;
        const Complex space = r * std::sqrt((1 - z) * (1 + z));
        const Sigma own = quark_->at(time * time + space * space);
        samples[0].set(k * mesh.stride + i, own.scalar);
        samples[1].set(k * mesh.stride + i, own.vector * time);
        samples[2].set(k * mesh.stride + i, own.vector * space);
      }
    }
    return samples;
  }
  [[nodiscard]] double z2() const override { return quark_->z2; }
  [[nodiscard]] double noise() const override { return quark_->noise; }

 private:
  std::shared_ptr<const Continued> quark_;
  std::shared_ptr<const GluonGrid> grid_;
  double furthest_;
};

class PoleSum : public Continued {
 public:
  [[nodiscard]] Sigma at(Complex p_squared) const override {
    Sigma sum{};
    for (const auto& [mass, residue] : poles) {
      const Complex inverse = joined(reciprocal(parts(p_squared + mass * mass)));
      sum = {sum.scalar + residue.scalar * inverse, sum.vector + residue.vector * inverse};
    }
    return sum;
  }
};

class PoleQuark : public Quark {
 public:
  PoleQuark(std::shared_ptr<const Interaction> own, std::shared_ptr<const PoleSum> sum)
      : Quark(std::move(own)), sum_(std::move(sum)) {}

  [[nodiscard]] std::vector<Estimate> dressings(Complex p_squared, double /*rtol*/) const override {
    // A and B are regular at a pole, but this way to them is not.
    const double nudge = 1e-11 * std::norm(sum_->poles[0].mass);
    const bool on_pole = std::any_of(sum_->poles.begin(), sum_->poles.end(), [&](const auto& pole) {
      return modulus(p_squared + pole.mass * pole.mass) < nudge;
    });
    if (on_pole) throw Inaccessible("it lies on a pole of the quark; move off it");
    const auto [scalar, vector] = sum_->at(p_squared);
    double sizes = 0;
    for (const auto& [mass, residue] : sum_->poles) {
      sizes += (modulus(residue.scalar / scalar) + modulus(residue.vector / vector)) /
               modulus(p_squared + mass * mass);
    }
    const Complex determinant = (p_squared * vector * vector + scalar * scalar) / sum_->z2;
    const double cancelled = std::norm(scalar) / modulus(determinant * sum_->z2);
    const auto estimate = [sizes](Complex value, double more) {
      return Estimate{value, 8 * epsilon * sizes * (1 + more) * modulus(value)};
    };
    return {estimate(vector / determinant, cancelled), estimate(scalar / determinant, cancelled),
            estimate(scalar / vector, 0)};
  }

  [[nodiscard]] std::vector<Estimate> poles(int count, double /*rtol*/) const override {
    std::vector<Estimate> values;
    for (const Reading& own : readings_of(sum_->poles, count, sum_->z2, 4 * epsilon))
      values.push_back({own.value, own.noise});
    require(values.size() == 3 * static_cast<std::size_t>(count),
            "count exceeds the number of this quark's poles, with a conjugate pair as one");
    return values;
  }

  [[nodiscard]] Propagator rough_poles(double /*shift*/) const override {
    return masses_of(sum_->poles);
  }
  [[nodiscard]] std::shared_ptr<const Continued> continued(int /*turn*/) const override {
    return sum_;
  }
  [[nodiscard]] bool is_closed_form() const override { return true; }
  [[nodiscard]] std::unique_ptr<Line> line(std::shared_ptr<const GluonGrid> grid, double /*reach*/,
                                           double /*tolerance*/) const override {
    return line_of(sum_, std::move(grid), infinity);
  }

 private:
  std::shared_ptr<const PoleSum> sum_;
};

}  // namespace

Propagator masses_of(const std::vector<QuarkPole>& poles) {
  Propagator masses;
  masses.reserve(poles.size());
  for (const QuarkPole& pole : poles) masses.push_back({pole.mass});
  return masses;
}

std::unique_ptr<Line> line_of(std::shared_ptr<const Continued> quark,
                              std::shared_ptr<const GluonGrid> grid, double furthest) {
  return std::make_unique<ContinuedLine>(std::move(quark), std::move(grid), furthest);
}

std::shared_ptr<const Quark> pole_quark(std::shared_ptr<const Interaction> interaction,
                                        std::vector<QuarkPole> poles, double z2) {
  std::stable_sort(poles.begin(), poles.end(), [](const QuarkPole& a, const QuarkPole& b) {
    return a.mass.real() < b.mass.real();
  });
  require(!poles.empty() && poles[0].mass.real() > 0, "a quark needs a pole of positive mass");
  for (QuarkPole& pole : poles) pole.residue = {z2 * pole.residue.scalar, z2 * pole.residue.vector};
  auto sum = std::make_shared<PoleSum>();
  sum->poles = std::move(poles);
  sum->z2 = z2;
  return std::make_shared<PoleQuark>(std::move(interaction), std::move(sum));
}

std::vector<Reading> readings_of(const std::vector<QuarkPole>& poles, int count, double z2,
                                 double noise) {
  std::vector<Reading> readings;
  for (const auto& [mass, residue] : poles) {
    if (mass.imag() < 0 || count-- <= 0) continue;
    for (const Complex value : {mass * mass, residue.vector / z2, residue.scalar / z2})
      readings.push_back({value, noise * modulus(value)});
  }
  return readings;
}

}  // namespace secondsheet::quarks
