#include "secondsheet/solvers/direct/propagators.hpp"

#include <algorithm>

#include "secondsheet/solvers/direct/gathered_rule.hpp"

namespace secondsheet::direct {
namespace {

// √((x + q² + m²)² - 4xq²), continued from r = ∞ along a path that ends level with, or above, the
// branch point. Principal roots have their cuts to the left, and the path crosses one on its way
// down.
Complex continued_root(Complex radius, Complex share, Complex mass) {
  const Complex lower = branch_point(share, mass);
  const Complex upper = branch_point(share, -mass);
  const Complex root = std::sqrt(radius - lower) * std::sqrt(radius + lower) *
                       std::sqrt(radius - upper) * std::sqrt(radius + upper);
  return radius.imag() < lower.imag() ? -root : root;
}

Complex reciprocal(Complex z) { return std::conj(z) / std::norm(z); }

template <class Scalar>
void accumulate(Moments& moments, Complex weight, const std::vector<Scalar>& cardinals,
                Complex leg) {
  const int size = static_cast<int>(cardinals.size());
  for (int k = 0; k < size; ++k) {
    const Complex weighted = weight * cardinals[k];
    for (int j = 0; j <= k; ++j) moments(j, k) += weighted * cardinals[j];
    moments(k, size) += weighted * leg;
  }
  moments(size, size) += weight * leg * leg;
}

[[noreturn]] void refuse_cut() {
  throw Inaccessible(
      "the direct method's path lies on a cut here, so a pole meets the z integral; give sqrt_t "
      "larger real and imaginary parts, or use method=\"harmonic\"");
}

}  // namespace

Propagators::Propagators(const Problem& problem, const Route& route, const ZGrid& grid)
    : problem_(problem), kinematics_(problem.kinematics()), route_(route), grid_(grid) {}

std::vector<Propagators::Pole> Propagators::poles_at(Complex radius) const {
  std::vector<Pole> poles;
  for (int particle = 0; particle < 2; ++particle) {
    const Complex share = kinematics_.share[particle];
    const Complex slope = (particle == 0 ? -2.0 : 2.0) * radius * share;
    for (const PropagatorPole& term : problem_.propagators()[particle]) {
      const Complex corner = branch_point(share, term.mass);
      // q² + m² in factors, which keep their digits at threshold.
      const Complex position = (radius * radius + corner * branch_point(share, -term.mass)) / slope;
      Pole pole{particle, position, term.residue / slope, std::asin(position), false, 0};
      if (std::count(route_.corners.begin(), route_.corners.end(), corner) > 0) {
        const Complex sum = position + continued_root(radius, share, term.mass) / slope;
        pole.subtracted = modulus(sum) < 1.001;
        pole.integral = pi / sum;
      }
      poles.push_back(pole);
    }
  }
  return poles;
}

double Propagators::detour(Complex radius) const {
  double furthest = 0;
  if (route_.corners.empty()) return furthest;
  for (const Pole& pole : poles_at(radius)) {
    if (pole.subtracted) furthest = std::max(furthest, std::abs(pole.latitude.imag()));
  }
  return furthest;
}

std::vector<ZNode> Propagators::adaptive_rule(Complex radius, const std::vector<Pole>& poles,
                                              double depth) const {
  Integrand integrand{{}, 2.0 * (grid_.degree() + grid_.l() + 1)};
  for (const Pole& pole : poles) {
    if (!pole.subtracted) integrand.singularities.push_back(pole.latitude);
  }
  if (kinematics_.on_shell) {
    std::vector<Complex> angles;
    problem_.outline.singular_angles(radius, kinematics_.on_shell->momentum, angles);
    for (std::size_t k = 0; k < angles.size(); ++k) {
      Complex angle = angles[k];
      if (k < problem_.outline.masses.size() && angle.imag() <= detour(radius)) refuse_cut();
      if (std::abs(angle.real()) > pi / 2) angle -= std::copysign(pi, angle.real());
      integrand.singularities.insert(integrand.singularities.end(), {angle, -angle});
    }
  }
  for (const Complex singularity : integrand.singularities) {
    if (std::abs(singularity.imag()) <= 1e-12 * std::abs(singularity.real())) refuse_cut();
  }
  std::vector<ZNode> rule;
  for (const RealNode node :
       gathered_rule(grid_.folded() ? 0 : -pi / 2, pi / 2, integrand, depth)) {
    rule.push_back(z_node(node.position, grid_.folded() ? 2 * node.weight : node.weight));
  }
  return rule;
}

Moments Propagators::moments(Complex radius, double depth, Kernel& kernel) const {
  const std::vector<Pole> poles = poles_at(radius);
  const auto propagator = [&poles](int particle, Complex z) {
    Complex sum = 0;
    for (const Pole& pole : poles) {
      if (pole.particle == particle) sum += pole.residue * reciprocal(pole.position - z);
    }
    return sum;
  };
  const int size = grid_.size();
  const std::optional<OnShell>& on_shell = kinematics_.on_shell;
  const std::vector<ZNode> rule = adaptive_rule(radius, poles, depth);
  const std::vector<Complex> legs = on_shell ? kernel.leg(radius, on_shell->momentum, rule, depth)
                                             : std::vector<Complex>(rule.size());

  Moments moments(size + 1);
  std::vector<double> cardinals(size);
  for (std::size_t k = 0; k < rule.size(); ++k) {
    const ZNode& node = rule[k];
    grid_.cardinals(node.z, node.s, cardinals.data());
    accumulate(moments, node.weight * propagator(0, node.z) * propagator(1, node.z), cardinals,
               legs[k]);
  }

  // A subtracted pole is one more node, weighted by what the rule misses of its exact integral.
  // Once the pole is well across the interval, that is the residue which a detour in z picks up.
  for (const Pole& pole : poles) {
    if (!pole.subtracted) continue;
    Complex missed = pole.integral;
    for (const ZNode& node : rule) {
      const Complex mirror = pole.position + (grid_.folded() ? node.z : -node.z);
      missed -= 0.5 * node.weight * (reciprocal(pole.position - node.z) + reciprocal(mirror));
    }
    const Complex s = std::cos(pole.latitude);
    std::vector<Complex> at_pole(size);
    grid_.cardinals(pole.position, s, at_pole.data());
    accumulate(moments, missed * pole.residue * propagator(1 - pole.particle, pole.position),
               at_pole, on_shell ? kernel.leg(radius, on_shell->momentum, pole.position, s) : 0.0);
  }

  for (int k = 0; k <= size; ++k) {
    for (int j = 0; j < k; ++j) moments(k, j) = moments(j, k);
  }
  return moments;
}

}  // namespace secondsheet::direct
