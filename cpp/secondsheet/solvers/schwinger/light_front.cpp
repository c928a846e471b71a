#include "secondsheet/solvers/schwinger/light_front.hpp"

#include <algorithm>

namespace secondsheet::schwinger {

LightFront::LightFront(const State& state, const Weight& weight, const Needs& needs, double depth)
    : state_(state), weight_(weight), step_(pi * pi / (depth + 9)) {
  const double least = needs.finest * std::exp(-depth - 2) / std::max(state.s(0), state.s(1));
  const int count = static_cast<int>(std::log(weight.grid.end() / least) / step_);
  for (int k = 0; k < count; ++k) {
    nodes_.push_back(least * std::exp(k * step_));
    stencils_.push_back(weight.grid.at(nodes_.back()));
  }
  for (const double x : weight.grid.x.nodes) on_grid_.push_back(sampled(x));
}

std::vector<double> LightFront::sampled(double x) const {
  const std::vector<double> values = weight_.at(x);
  std::vector<double> samples(nodes_.size());
  for (std::size_t k = 0; k < samples.size(); ++k)
    samples[k] = step_ * nodes_[k] * nodes_[k] * stencils_[k].of(values.data());
  return samples;
}

LightFront::Value LightFront::laplace(const std::vector<double>& samples, double exponent,
                                      int power) const {
  Value sums{};
  for (std::size_t k = 0; k < samples.size() && nodes_[k] * exponent < 100; ++k) {
    const double factor = power == 0 ? 1 : power > 0 ? nodes_[k] : 1 / nodes_[k];
    const double term = samples[k] * factor * std::exp(-nodes_[k] * exponent);
    sums[0] += term;
    sums[1] += std::abs(term);
  }
  return sums;
}

LightFront::Value LightFront::wave_function(double x, double k) const {
  return laplace(sampled(x), k * k + state_.s(x), 0);
}

LightFront::Value LightFront::amplitude(double x) const {
  return laplace(sampled(x), state_.s(x), -1);
}

LightFront::Value LightFront::longitudinal(double x) const {
  std::vector<double> terms = sampled(x);
  for (std::size_t k = 0; k < terms.size(); ++k)
    terms[k] *= std::exp(-std::min(nodes_[k] * state_.s(x), 200.0));
  double sum = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    double row = 0.25 * terms[k] / nodes_[k];
    for (std::size_t j = 0; j < k; ++j) row += terms[j] / (nodes_[j] + nodes_[k]);
    sum += 2 * terms[k] * row;
  }
  sum *= x * (1 - x) / (16 * pi * pi);
  return {sum, sum};
}

LightFront::Value LightFront::transverse(double k) const {
  const Panels& x = weight_.grid.x;
  double sum = 0;
  for (int i = 0; i < x.size(); ++i) {
    const double psi = laplace(on_grid_[i], k * k + state_.s(x.nodes[i]), 0)[0];
    sum += x.weights[i] * x.nodes[i] * (1 - x.nodes[i]) * psi * psi / (16 * pi * pi * pi);
  }
  return {sum, sum};
}

LightFront::Value LightFront::at_equal_times(double k) const {
  const Panels& x = weight_.grid.x;
  const auto [first, second] = state_.masses;
  const double room = 1 - std::pow(state_.mass / (first + second), 2);
  Value sums{};
  for (int i = 0; i < x.size(); ++i) {
    const double mean = (1 - x.nodes[i]) * first * first + x.nodes[i] * second * second;
    const Value own = laplace(on_grid_[i], k * k + room * mean, 1);
    sums = {sums[0] + x.weights[i] * own[0], sums[1] + x.weights[i] * own[1]};
  }
  return sums;
}

LightFront::Value LightFront::integral(Value (LightFront::*function)(double) const) const {
  const Panels& x = weight_.grid.x;
  Value sums{};
  for (int i = 0; i < x.size(); ++i) {
    const Value own = (this->*function)(x.nodes[i]);
    sums = {sums[0] + x.weights[i] * own[0], sums[1] + x.weights[i] * own[1]};
  }
  return sums;
}

}  // namespace secondsheet::schwinger
