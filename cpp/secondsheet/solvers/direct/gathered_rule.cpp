#include "secondsheet/solvers/direct/gathered_rule.hpp"

#include <algorithm>

#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet::direct {
namespace {

// The point of the interval beneath a singularity.
struct Anchor {
  double position;
  double distance;
};

// `phase` is the oscillation across half the interval.
const GaussRule& rule_for(double depth, double decay, double phase) {
  const double order = 0.5 * (depth / std::clamp(decay, 0.01, 1.5) + phase);
  return gauss_legendre(std::min(static_cast<int>(order) + 1, max_gauss_order));
}

// A singularity needs no anchor if it is far, or if a nearer one already gathers nodes beneath it.
std::vector<Anchor> anchors_of(double low, double high, const std::vector<Complex>& singularities) {
  std::vector<Anchor> candidates;
  for (const Complex singularity : singularities) {
    const double position = std::clamp(singularity.real(), low, high);
    const double distance = modulus(singularity - position);
    if (distance < 0.15 * (high - low)) candidates.push_back({position, distance});
  }
  std::sort(candidates.begin(), candidates.end(),
            [](Anchor a, Anchor b) { return a.distance < b.distance; });
  std::vector<Anchor> anchors;
  for (const Anchor candidate : candidates) {
    const auto covers = [candidate](Anchor anchor) {
      return std::abs(anchor.position - candidate.position) < candidate.distance;
    };
    if (std::none_of(anchors.begin(), anchors.end(), covers)) anchors.push_back(candidate);
  }
  std::sort(anchors.begin(), anchors.end(),
            [](Anchor a, Anchor b) { return a.position < b.position; });
  return anchors;
}

// From the anchor to `end`, with position = anchor ± distance · sinh τ.
void add_side(Anchor anchor, double end, const Integrand& integrand, double depth,
              std::vector<RealNode>& nodes) {
  const double length = std::abs(end - anchor.position);
  if (length == 0) return;
  const double step = std::copysign(anchor.distance, end - anchor.position);
  const double span = std::asinh(length / anchor.distance);
  std::vector<Complex> images;
  images.reserve(integrand.singularities.size());
  for (const Complex singularity : integrand.singularities) {
    images.push_back(std::asinh((singularity - anchor.position) / step));
  }
  const GaussRule& rule = rule_for(depth, decay_on(0, span, images),
                                   integrand.frequency * length * std::sqrt(0.25 + 0.25 * span));
  for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
    const double rise = std::expm1(0.5 * span * (1 + rule.nodes[k]));
    const double sinh = 0.5 * rise * (1 + 1 / (1 + rise));
    const double cosh = 1 + rise - sinh;
    nodes.push_back(
        {anchor.position + step * sinh, 0.5 * span * rule.weights[k] * anchor.distance * cosh});
  }
}

}  // namespace

double decay_on(double low, double high, const std::vector<Complex>& singularities) {
  double axis = infinity;
  for (const Complex singularity : singularities) {
    axis = std::min(axis, ellipse_axis((2.0 * singularity - (low + high)) / (high - low)));
  }
  return ellipse_decay(axis);
}

std::vector<RealNode> gathered_rule(double low, double high, Integrand integrand, double depth) {
  const double closest = std::max(integrand.closest, 1e-30 * (high - low));
  for (Complex& singularity : integrand.singularities) {
    const double position = std::clamp(singularity.real(), low, high);
    if (modulus(singularity - position) < closest) singularity = {position, closest};
  }
  const std::vector<Anchor> anchors = anchors_of(low, high, integrand.singularities);
  std::vector<RealNode> nodes;
  if (anchors.empty()) {
    const double half = 0.5 * (high - low);
    const GaussRule& rule =
        rule_for(depth, decay_on(low, high, integrand.singularities), integrand.frequency * half);
    nodes.reserve(rule.nodes.size());
    for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
      nodes.push_back({low + half * (1 + rule.nodes[k]), half * rule.weights[k]});
    }
  }
  for (std::size_t i = 0; i < anchors.size(); ++i) {
    const auto halfway = [&](std::size_t other) {
      return 0.5 * (anchors[i].position + anchors[other].position);
    };
    add_side(anchors[i], i == 0 ? low : halfway(i - 1), integrand, depth, nodes);
    add_side(anchors[i], i + 1 == anchors.size() ? high : halfway(i + 1), integrand, depth, nodes);
  }
  return nodes;
}

}  // namespace secondsheet::direct
