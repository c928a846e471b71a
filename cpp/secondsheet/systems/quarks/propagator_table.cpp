#include "secondsheet/systems/quarks/propagator_table.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/barycentric.hpp"

namespace secondsheet::quarks {
namespace {

constexpr double least_table_gap = 0.005;  // from the poles, in ranges of the kernel

Sigma sum_of_poles(const Continued& quark, Complex p_squared, Sigma* slope) {
  if (slope == nullptr) return quark.at(p_squared);
  *slope = {};
  for (const auto& [mass, residue] : quark.poles) {
    const Complex factor = -std::pow(p_squared + mass * mass, -2);
    *slope = {slope->scalar + residue.scalar * factor, slope->vector + residue.vector * factor};
  }
  return quark.at(p_squared);
}

}  // namespace

PropagatorTable::PropagatorTable(const Quark& quark, double shift, double depth) : shift_(shift) {
  if (quark.is_closed_form()) {
    closed_form_ = quark.continued(0);
    z2_ = closed_form_->z2;
    return;
  }
  const Propagator poles = quark.rough_poles(shift);
  const GridPlanner planner(*quark.interaction, needs_of_quark(poles, {0, shift}));
  // Interpolation between the nodes of a panel is less exact than its Gauss rule.
  const double wanted = 1.2 * depth;
  const double afforded = planner.affordable(wanted);
  const std::shared_ptr<const GluonGrid> grid = planner.grid({afforded, 1});
  const double tolerance = 0.01 * std::exp(-depth);
  const std::unique_ptr<Line> line = quark.line(grid, lightest_mass(poles), tolerance);
  const Samples samples = line->at({0, shift}, tolerance);
  z2_ = line->z2();
  noise_ = line->noise() + std::exp(-depth * afforded / wanted) - std::exp(-depth);
  for (const harmonic::Panel& panel : grid->mesh.grid.panels)
    annuli_.push_back(tabulate(panel, *grid, samples));
  std::sort(annuli_.begin(), annuli_.end(),
            [](const Annulus& a, const Annulus& b) { return a.end < b.end; });
}

PropagatorTable::Annulus PropagatorTable::tabulate(const harmonic::Panel& panel,
                                                   const GluonGrid& grid,
                                                   const Samples& samples) const {
  const harmonic::Mesh& mesh = grid.mesh;
  const GaussRule& rule = gauss_legendre(panel.order);
  const double end = std::max(panel.leg.point(panel.from).real(), panel.leg.point(panel.to).real());
  Annulus own{panel, end, 0, rule.nodes, {}, {}};
  for (int j = 0; j < panel.order; ++j) {
    own.degrees = std::max(own.degrees, mesh.nodes[mesh.places[panel.first + j]].top + 1);
    own.weights.push_back(barycentric_weight(rule, j));
  }
  own.coefficients.resize(static_cast<std::size_t>(own.degrees) * panel.order * lane_count);
  for (int k = 0; k < grid.angles; ++k) {
    const double angle = harmonic::chebyshev_angle(k, grid.angles);
    for (int j = 0; j < panel.order; ++j) {
      const int node = mesh.places[panel.first + j];
      const int at = k * mesh.stride + node;
      const double r = mesh.nodes[node].radius.real();
      const Complex time{r * std::cos(angle), shift_};
      const double space = r * std::sin(angle);
      const Complex scalar = samples[0][at];
      const Complex vector = (std::conj(time) * samples[1][at] + space * samples[2][at]) /
                             (std::norm(time) + space * space);
      const Complex factor = 2 * std::sin(angle) / (grid.angles + 1) /
                             ((time * time + space * space) * vector * vector + scalar * scalar);
      const Complex a = factor * vector;
      const Complex b = factor * scalar;
      for (int n = 0; n < own.degrees; ++n) {
        double* const sums = &own.coefficients[(n * panel.order + j) * lane_count];
        store(sums, load(sums) + broadcast(std::sin((n + 1) * angle)) *
                                     Lanes{a.real(), a.imag(), b.real(), b.imag()});
      }
    }
  }
  return own;
}

// p² = r² - shift² + 2i r z shift. Past the last radius A and B no longer change.
Sigma PropagatorTable::evaluate(Complex p_squared, Sigma* slope) const {
  if (closed_form_) return sum_of_poles(*closed_form_, p_squared, slope);
  const double r = std::sqrt(std::max(p_squared.real() + shift_ * shift_, 1e-12 * shift_ * shift_));
  const double z = std::clamp(p_squared.imag() / (2 * r * shift_), -1.0, 1.0);
  const Annulus& own = *std::find_if(annuli_.begin(), annuli_.end() - 1,
                                     [r](const Annulus& one) { return r < one.end; });
  const harmonic::Panel& panel = own.panel;
  const double scaled = std::min(r, own.end) / panel.leg.scale.real();
  const double u = panel.leg.power < 0 ? 1 / std::sqrt(scaled) : scaled;
  const double x = (2 * u - panel.from - panel.to) / (panel.to - panel.from);
  std::array<double, lane_count> values{};
  std::array<double, lane_count> slopes{};
  vectorised([&] {
    double weights[harmonic::max_panel_order];
    double sum = 0;
    for (int j = 0; j < panel.order; ++j)
      weights[j] = own.weights[j] / (x - own.nodes[j] + infinitesimal);
    for (int j = 0; j < panel.order; ++j) sum += weights[j];
    Lanes value{};
    Lanes change{};
    std::array<double, 2> harmonics{0, 1 / sum};
    std::array<double, 2> derivatives{0, 0};
    const double* coefficient = own.coefficients.data();
    for (int n = 0; n < own.degrees; ++n) {
      Lanes term{};
      for (int j = 0; j < panel.order; ++j, coefficient += lane_count)
        term = term + broadcast(weights[j]) * load(coefficient);
      value = value + broadcast(harmonics[1]) * term;
      change = change + broadcast(derivatives[1]) * term;
      derivatives = {derivatives[1], 2 * (harmonics[1] + z * derivatives[1]) - derivatives[0]};
      harmonics = {harmonics[1], 2 * z * harmonics[1] - harmonics[0]};
    }
    store(values.data(), value);
    store(slopes.data(), change);
  });
  const Parts<double> a{values[0], values[1]};
  const Parts<double> b{values[2], values[3]};
  const Parts<double> inverse = reciprocal(parts(p_squared) * a * a + b * b);
  if (slope != nullptr) {
    const Parts<double> along{0, -0.5 / (r * shift_)};  // dz/dp²
    const Parts<double> da = Parts<double>{slopes[0], slopes[1]} * along;
    const Parts<double> db = Parts<double>{slopes[2], slopes[3]} * along;
    const Parts<double> rise = (a * a + (parts(p_squared) * a * da + b * db) * 2.0) * inverse;
    *slope = {joined((db - b * rise) * inverse), joined((da - a * rise) * inverse)};
  }
  return {joined(b * inverse), joined(a * inverse)};
}

std::size_t PropagatorTable::bytes() const {
  std::size_t entries = 0;
  for (const Annulus& own : annuli_) entries += own.coefficients.size();
  return entries * sizeof(double);
}

std::shared_ptr<const PropagatorTable> PropagatorTables::serving(
    const std::shared_ptr<const Quark>& quark, double height, double depth) const {
  double number = 0;
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    number =
        static_cast<double>(std::find(quarks_.begin(), quarks_.end(), quark) - quarks_.begin());
    if (number == static_cast<double>(quarks_.size())) quarks_.push_back(quark);
  }
  // The shifts halve their distance from the poles, and near those they take smaller steps.
  const double reach = lightest_mass(quark->rough_poles(height));
  const double least = std::log2(reach / (reach - height)) + 0.02;
  const double halvings = least < 2 ? std::ceil(least) : std::ceil(4 * least) / 4;
  const double gap =
      std::max(reach * std::exp2(-halvings), least_table_gap * quark->interaction->range);
  const double shift = std::max(reach - gap, height);
  const double whole = std::ceil(depth);
  return known_.get({number, shift, whole},
                    [&] { return std::make_shared<const PropagatorTable>(*quark, shift, whole); });
}

}  // namespace secondsheet::quarks
