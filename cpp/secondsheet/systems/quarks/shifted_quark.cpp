#include "secondsheet/systems/quarks/shifted_quark.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "secondsheet/numerics/anderson.hpp"
#include "secondsheet/numerics/barycentric.hpp"
#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet::quarks {
namespace {

using harmonic::Mesh;

constexpr int parts_of_s = 3;  // 1, γ₄ and γ·q̂, which are the first structures of 0⁺
constexpr int stretch_order = 20;
constexpr double least_tolerance = 3e-15;
constexpr double vanishing_mass = 1e-5;         // of the range
const double root_half_pi = std::sqrt(pi / 2);  // 1/φ₀

const Algebra& algebra() {
  static const Algebra own(0, 1, 0);
  return own;
}

// The third structure is -γ·q̂, but the kernel joins it to γ₄ alone, and so sees only this sign.
constexpr std::array<double, parts_of_s> signs{1, 1, -1};

void rescale(SplitArray& x, const Buffer<double>& scales, bool inverse) {
  const SplitView<double> view = x.view();
  for (std::size_t start = 0; start < x.size(); start += scales.size()) {
    for (std::size_t i = 0; i < scales.size(); ++i)
      view.set(start + i, view[start + i] * (inverse ? 1 / scales[i] : scales[i]));
  }
}

// Whether B² + A²p² winds round zero along the edge, as it does once a pole lies inside, or could
// do so between two nodes.
bool encloses_pole(const Edge& edge) {
  double angle = 0;
  for (std::size_t k = 1; k < edge.x.size(); ++k) {
    for (const std::vector<Complex>& own : edge.values) {
      const double step = std::arg(own[k] / own[k - 1]);
      if (std::abs(step) > 2) return true;
      angle += step;
    }
  }
  return !(std::abs(angle) < pi);
}

}  // namespace

ShiftedQuark::Space::Space(int top, int angles)
    : components({algebra().structures.begin(), algebra().structures.begin() + parts_of_s}, top),
      mixing(algebra().mixing(components)),
      rule(components, angles, false) {}

ShiftedQuark::ShiftedQuark(const Interaction& interaction, std::shared_ptr<const GluonGrid> grid,
                           Complex mass, bool bare, double tolerance)
    : interaction_(&interaction), grid_(std::move(grid)), bare_mass_(mass) {
  static const auto resting = std::make_shared<const Space>(1, 2);
  resting_ = resting;
  solve_at_rest(mass, bare, std::max(tolerance, least_tolerance));
}

// The three parts of S, with the `signs`, as [part][angle][node].
SplitArray ShiftedQuark::propagator(const Space& space, const State& state) const {
  const Mesh& mesh = grid_->mesh;
  SplitArray values = space.rule.values_of(state.self_energy);
  const int angles = space.rule.size();
  const int size = angles * mesh.stride;
  const Mesh::Node* const nodes = mesh.nodes.data();
  const int count = static_cast<int>(mesh.nodes.size());
  vectorised([&] {
    Parts<double> shift = parts(state.shift);
    for (int k = 0; k < angles; ++k) {
      const double angle = harmonic::chebyshev_angle(k, angles);
      const double z = std::cos(angle);
      const double sine = signs[2] * std::sin(angle);
      const SplitView<double> own = values.view() + k * mesh.stride;
      SECONDSHEET_INDEPENDENT
      for (int i = 0; i < count; ++i) {
        Parts<double> r = parts(nodes[i].radius);
        Parts<double> b = own[i];
        Parts<double> time = own[size + i] + r * z + shift;
        Parts<double> across = own[2 * size + i] + r * sine;
        Parts<double> inverse = reciprocal(b * b + time * time + across * across);
        own.set(i, b * inverse);
        own.set(size + i, time * inverse);
        own.set(2 * size + i, across * inverse);
      }
    }
  });
  return values;
}

SplitArray ShiftedQuark::self_energy(const Space& space, SplitArray loop) const {
  const int stride = static_cast<int>(loop.size()) / space.components.count;
  const int vectors = space.components.starts[1] * stride;
  const Parts<double> coupling = parts(interaction_->coupling(z2_ * z2_));
  const SplitView<double> own = loop.view();
  for (int i = 0; i < static_cast<int>(loop.size()); ++i)
    own.set(i, own[i] * coupling * (i < vectors ? 1.0 : -1.0));
  for (int i = 0; i < stride; ++i) loop.set(i, loop[i] + bare_mass_ * root_half_pi);
  return loop;
}

SplitArray ShiftedQuark::iterated(const Space& space, const State& state) const {
  return grid_->kernel.apply(space.mixing, space.rule.harmonics_of(propagator(space, state)));
}

// The first node is the renormalisation point.
void ShiftedQuark::renormalise(const SplitArray& loop, Complex mass, bool bare) {
  if (!interaction_->renormalisation) return;
  const std::vector<Complex> there = resting_->components.sum(loop, 0, 1);
  const Complex slope = -there[1] / interaction_->renormalisation->point;
  Complex a = 1.0 + slope;
  // With a coupling of A², A = 1 + A² slope.
  if (!interaction_->renormalisation->z2_squared)
    a = slope.real() < 0.24 ? 2.0 / (1.0 + std::sqrt(1.0 - 4.0 * slope)) : 2.0;
  z2_ = 1.0 / a;
  if (!bare) bare_mass_ = mass * a - interaction_->coupling(z2_ * z2_) * there[0];
}

double ShiftedQuark::solve(State& state, double tolerance,
                           const std::function<SplitArray(const State&)>& map) const {
  const Mesh& mesh = grid_->mesh;
  Buffer<double> scales(mesh.stride, 1e300);
  const double size = interaction_->range + modulus(bare_mass_);
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
    scales[i] = (size + modulus(mesh.nodes[i].radius)) * std::sqrt(mesh.stride);
  SplitArray x = state.self_energy;
  rescale(x, scales, true);
  const Operator scaled_map = [&](const SplitArray& from, SplitArray& to) {
    state.self_energy = from;
    rescale(state.self_energy, scales, false);
    to = state.self_energy = map(state);
    rescale(to, scales, true);
  };
  return find_fixed_point(scaled_map, x, tolerance);
}

Complex ShiftedQuark::mass_at(int node) const {
  const Complex r = grid_->mesh.nodes[node].radius;
  const std::vector<Complex> there = space().components.sum(now_.self_energy, node, 1);
  return there[0] / (1.0 + there[1] / r);
}

// Damped steps from a large mass fall towards the solution with broken symmetry, which is the
// stable one. Only near that are they accelerated.
void ShiftedQuark::solve_at_rest(Complex mass, bool bare, double tolerance) {
  const Mesh& mesh = grid_->mesh;
  const auto map = [&](const State& state) {
    SplitArray loop = iterated(*resting_, state);
    renormalise(loop, mass, bare);
    return self_energy(*resting_, std::move(loop));
  };
  const auto infrared = [&] { return now_.self_energy[mesh.extras].real(); };
  now_ = {0.0, SplitArray(static_cast<std::size_t>(resting_->components.count) * mesh.stride)};
  for (int i = 0; i < static_cast<int>(mesh.nodes.size()); ++i) {
    const double size = 3 * interaction_->range;
    now_.self_energy.set(
        i, root_half_pi * (mass + size / (1 + std::norm(mesh.nodes[i].radius / size))));
  }
  for (const double settled : {0.03, 1e-3, 1e-5}) {
    double change = 1;
    for (int step = 0; step < 4 || (std::abs(change) > settled && step < 20 + 0.03 / settled);
         ++step) {
      check_interrupt();
      const double before = infrared();
      SplitArray next = map(now_);
      add_multiple(-1.0, now_.self_energy, next);
      add_multiple(0.7, next, now_.self_energy);
      change = infrared() / before - 1;
      if (mass.real() == 0 && std::abs(infrared()) < vanishing_mass * interaction_->range) break;
    }
    State trial = now_;
    // Near the critical strength, any small B leaves a small residual.
    first_residual_ = solve(trial, mass.real() == 0 ? std::min(tolerance, 1e-13) : tolerance, map);
    if (!(first_residual_ < std::max(1e-9, 10 * tolerance))) continue;
    std::swap(trial, now_);
    const double found = infrared();
    if (found > (mass.real() == 0 ? vanishing_mass * interaction_->range : 0) &&
        std::abs(z2_ - 0.5) > 1e-9 && z2_.real() > 0) {
      return;
    }
    std::swap(trial, now_);
  }
  if (std::abs(z2_ - 0.5) < 1e-9) {
    throw std::invalid_argument(
        "the interaction is too strong at the renormalisation point for any Z2; move that point "
        "up, or use z2_squared=True");
  }
  throw std::invalid_argument(
      mass.real() == 0 ? "the quark has no solution with broken chiral symmetry; make the "
                         "interaction stronger, or give the quark a mass"
                       : "the quark's equation has no stable solution with a positive mass "
                         "function; check the interaction's sign and strength");
}

bool ShiftedQuark::step_to(Complex shift, double tolerance) {
  State state{shift, now_.self_energy};
  if (before_) {
    const Complex share = (shift - now_.shift) / (now_.shift - before_->shift);
    if (modulus(share) < 30) {
      add_multiple(share, now_.self_energy, state.self_energy);
      add_multiple(-share, before_->self_energy, state.self_energy);
    }
  }
  residual_ = solve(state, tolerance, [this](const State& from) {
    return self_energy(*moving_, iterated(*moving_, from));
  });
  if (!(residual_ < std::max(1e-9, 10 * tolerance))) return false;
  std::swap(state, now_);
  if (encloses_pole(edge())) {
    std::swap(state, now_);
    return false;
  }
  before_ = std::move(state);
  return true;
}

void ShiftedQuark::move_to(Complex shift, double reach, double tolerance) {
  if (!moving_) {
    moving_ = std::make_shared<const Space>(grid_->top, grid_->angles);
    const int stride = grid_->mesh.stride;
    SplitArray wide(static_cast<std::size_t>(moving_->components.count) * stride);
    for (int s = 0; s < parts_of_s; ++s) {
      const int n = s == 0 ? 0 : 1;
      for (int i = 0; i < stride; ++i) {
        wide.set(moving_->components.find(s, n) * stride + i,
                 now_.self_energy[resting_->components.find(s, n) * stride + i]);
      }
    }
    now_.self_energy = std::move(wide);
  }
  // Each step goes only part of the way to the poles, so that the iteration keeps to its solution.
  for (double caution = 0.75; now_.shift != shift;) {
    const double room =
        std::max(reach, 1.02 * std::abs(shift.imag())) - std::abs(now_.shift.imag());
    const Complex way = shift - now_.shift;
    const double share = caution * std::min(room, 2 * interaction_->range + 0.2 * room) /
                         modulus({0.5 * way.real(), way.imag()});
    // A rough step must not end on the goal, as rounding could make it.
    const bool arrived = share > 0.99 ? step_to(shift, std::max(tolerance, least_tolerance))
                                      : step_to(now_.shift + share * way, 1e-3);
    if (!arrived) caution *= 0.4 * std::min(1.0, 1 / share);
    if (!arrived && caution < 0.02) {
      throw Inaccessible("the quark has a singularity at about Im p = " +
                         to_text(std::abs(now_.shift.imag())) + " GeV, which the integral meets");
    }
  }
}

Samples ShiftedQuark::samples() const {
  const SplitArray all = propagator(space(), now_);
  const std::size_t size = all.size() / parts_of_s;
  Samples samples;
  for (int s = 0; s < parts_of_s; ++s) {
    samples[s] = SplitArray::unset(size);
    for (std::size_t i = 0; i < size; ++i)
      samples[s].view().set(i, all.view()[s * size + i] * signs[s]);
  }
  return samples;
}

Edge ShiftedQuark::edge() const {
  const Mesh& mesh = grid_->mesh;
  const harmonic::Components& components = space().components;
  const int count = mesh.grid.size;
  Edge edge;
  for (const double z : {-1.0, 1.0}) {
    const std::vector<double> harmonics = components.bases[0].values(z);
    for (int k = 0; k < count; ++k) {
      const int node = mesh.extras + (z < 0 ? count - 1 - k : k);
      const double x = z * mesh.nodes[node].radius.real();
      Complex b = 0;
      Complex time = x + now_.shift;
      for (int n = 0; n <= components.top; ++n) {
        b += harmonics[n] * now_.self_energy[n * mesh.stride + node];
        time += harmonics[n] * now_.self_energy[(components.starts[1] + n) * mesh.stride + node];
      }
      edge.add(x, b, time);
    }
  }
  return edge;
}

SplitArray ShiftedQuark::iterated_at(const std::vector<Mesh::Node>& outer) const {
  const harmonic::TransverseKernel rows(*interaction_->kernel, interaction_->strength, grid_->mesh,
                                        outer, grid_->depth + 1, infinity);
  return self_energy(
      space(), rows.apply(space().mixing, space().rule.harmonics_of(propagator(space(), now_))));
}

Edge ShiftedQuark::edge_at(const std::vector<double>& x) const {
  std::vector<Mesh::Node> outer;
  outer.reserve(x.size());
  for (const double own : x) outer.push_back({std::abs(own), 0.0, space().components.top});
  const SplitArray image = iterated_at(outer);
  Edge edge;
  for (int i = 0; i < static_cast<int>(x.size()); ++i) {
    const std::vector<Complex> own = space().components.sum(image, i, std::copysign(1.0, x[i]));
    edge.add(x[i], own[0], own[1] + x[i] + now_.shift);
  }
  return edge;
}

Complex ShiftedQuark::condensate() const {
  const SplitArray harmonics = space().rule.harmonics_of(propagator(space(), now_));
  Complex sum = 0;
  for (std::size_t i = 0; i < grid_->mesh.nodes.size(); ++i)
    sum += grid_->mesh.nodes[i].weight * harmonics[i];
  return 3 * root_half_pi / (pi * pi * pi) * sum;
}

std::vector<Dressing> ShiftedQuark::at(const std::vector<Complex>& p_squared) const {
  std::vector<Mesh::Node> outer;
  std::vector<double> cosines;
  for (const Complex square : p_squared) {
    Complex p = std::sqrt(square);
    if (const auto place = place_of(square)) {
      const auto [r, z] = *place;
      outer.push_back({r, 0.0, space().components.top});
      cosines.push_back(z);
    } else {
      if (p.imag() < 0) p = -p;
      cosines.push_back(p.real() < 0 ? -1 : 1);
      outer.push_back({cosines.back() * (p - now_.shift), 0.0, space().components.top});
    }
  }
  const SplitArray image = iterated_at(outer);
  std::vector<Dressing> dressings;
  dressings.reserve(outer.size());
  for (int i = 0; i < static_cast<int>(outer.size()); ++i)
    dressings.push_back(dressing_of(image, i, outer[i].radius, cosines[i]));
  return dressings;
}

Dressing ShiftedQuark::dressing_of(const SplitArray& image, int node, Complex radius,
                                   double z) const {
  const std::vector<Complex> own = space().components.sum(image, node, z);
  const Complex time = radius * z + now_.shift;
  const Complex across = signs[2] * radius * std::sqrt((1 - z) * (1 + z));
  return {1.0 + (std::conj(time) * own[1] + std::conj(across) * own[2]) /
                    (std::norm(time) + std::norm(across)),
          own[0]};
}

std::optional<std::array<double, 2>> ShiftedQuark::place_of(Complex p_squared) const {
  const double s = now_.shift.imag();
  if (!(std::abs(std::sqrt(p_squared).imag()) < s)) return std::nullopt;
  const double r = std::sqrt(std::max(p_squared.real() + s * s, 0.0)) + 1e-100;
  return std::array{r, std::clamp(p_squared.imag() / (2 * r * s), -1.0, 1.0)};
}

std::array<double, 2> ShiftedQuark::panel_at(double r) const {
  std::array<double, 2> ends{0, infinity};
  for (const harmonic::Panel& panel : grid_->mesh.grid.panels) {
    for (const double u : {panel.from, panel.to}) {
      const double end = panel.leg.point(u).real();
      if (end <= r) ends[0] = std::max(ends[0], end);
      if (end > r) ends[1] = std::min(ends[1], end);
    }
  }
  return ends;
}

Stretch ShiftedQuark::tabulate(double from, double to) const {
  const GaussRule& rule = gauss_legendre(stretch_order);
  std::vector<Mesh::Node> outer;
  outer.reserve(stretch_order);
  for (const double x : rule.nodes)
    outer.push_back({from + 0.5 * (to - from) * (1 + x), 0.0, space().components.top});
  Stretch stretch{from, to, iterated_at(outer), 0};
  // The last two coefficients of the Legendre series stand for all that follow.
  for (std::size_t start = 0; start < stretch.values.size(); start += stretch_order) {
    std::array<Complex, 2> last{};
    for (int j = 0; j < stretch_order; ++j) {
      const double x = rule.nodes[j];
      double before = 1;
      double legendre = x;
      for (int n = 1; n < stretch_order - 1; ++n)
        before = std::exchange(legendre, ((2 * n + 1) * x * legendre - n * before) / (n + 1));
      const Complex term = stretch_order * rule.weights[j] * stretch.values[start + j];
      last = {last[0] + before * term, last[1] + legendre * term};
    }
    // B is judged by its own least size, and A p by that of p.
    const bool scalar = start < space().components.starts[1] * stretch_order;
    stretch.error +=
        (modulus(last[0]) + modulus(last[1])) /
        (scalar ? modulus(stretch.values[stretch_order - 1]) : now_.shift.imag() + from);
  }
  return stretch;
}

Dressing ShiftedQuark::at(const Stretch& stretch, double r, double z) const {
  const GaussRule& rule = gauss_legendre(stretch_order);
  const double x = (2 * r - stretch.from - stretch.to) / (stretch.to - stretch.from);
  std::array<double, stretch_order> weights{};
  for (int j = 0; j < stretch_order; ++j)
    weights[j] = barycentric_weight(rule, j) / (x - rule.nodes[j] + infinitesimal);
  const double scale = 1 / std::accumulate(weights.begin(), weights.end(), 0.0);
  SplitArray image(space().components.count);
  for (std::size_t k = 0; k < image.size(); ++k) {
    Parts<double> sum{0, 0};
    for (int j = 0; j < stretch_order; ++j)
      sum.add_product(weights[j], stretch.values.view()[k * stretch_order + j]);
    image.view().set(k, sum * scale);
  }
  return dressing_of(image, 0, r, z);
}

void ShiftedQuark::settle() {
  grid_ = std::make_shared<const GluonGrid>(
      GluonGrid{grid_->mesh, {}, grid_->top, grid_->angles, grid_->depth});
}

}  // namespace secondsheet::quarks
