#include "secondsheet/systems/quarks/ladder.hpp"

#include <algorithm>

#include "secondsheet/solvers/harmonic/seed.hpp"
#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::quarks {
namespace {

const double constant_harmonic = std::sqrt(2 * pi);  // of a matrix with tr T†T = 4
// The states of a meson lie far enough apart for this.
constexpr double search_residual = 1e-5;

}  // namespace

Ladder::Ladder(const Meson& meson, const GridNeeds& needs, std::shared_ptr<const GluonGrid> grid,
               int turn, double tolerance)
    : interaction_(meson.interaction()),
      needs_(needs),
      grid_(std::move(grid)),
      colour_(meson.colour()),
      tolerance_(tolerance),
      pair_(*grid_, meson.algebra()),
      mixing_(meson.algebra().mixing(pair_.components())) {
  const Quarks& quarks = meson.quarks();
  // An entire kernel leaves nothing of the amplitude there, and the quark would be costly.
  if (interaction_.entire && !(quarks[0]->is_closed_form() && quarks[1]->is_closed_form()))
    furthest_ = (7 + 0.6 * grid_->depth) * interaction_.widest;
  for (int side = 0; side < 2; ++side) {
    if (needs.continued) continued_[side] = quarks[side]->continued(turn);
    if (side == 1 && needs.kinematics.even && quarks[0] == quarks[1]) {
      lines_[1] = lines_[0];
    } else if (needs.continued) {
      lines_[side] = line_of(continued_[side], grid_, furthest_);
    } else {
      const auto& others = interaction_.others;
      const std::size_t own =
          std::find(others.begin(), others.end(), quarks[side]->interaction) - others.begin();
      lines_[side] = quarks[side]->line(own < others.size() ? grid_->others[own] : grid_,
                                        lightest_mass(needs.poles[side]), tolerance);
    }
  }
}

std::array<Samples, 2> Ladder::quarks_at(const Kinematics& kinematics) {
  Samples first = lines_[0]->at(kinematics.share[0], tolerance_);
  Samples second = lines_[1] == lines_[0] ? mirrored(first, grid_->angles)
                                          : lines_[1]->at(-kinematics.share[1], tolerance_);
  return {std::move(first), std::move(second)};
}

void Ladder::take(std::array<Samples, 2> quarks) {
  pair_.sample(std::move(quarks));
  rescale(pair_.scales());
}

void Ladder::move_to(const Kinematics& kinematics, const std::vector<OnShellPoint>& points) {
  pair_.sample(quarks_at(kinematics));
  if (needs_.continued)
    pair_.add_poles({continued_[0].get(), continued_[1].get()}, needs_, kinematics, furthest_);
  int node = grid_->mesh.extras - static_cast<int>(points.size());
  for (const OnShellPoint& point : points) pair_.add_on_shell(node++, point, kinematics);
  rescale(pair_.scales());
}

void Ladder::level_off(double radius) {
  Buffer<double> scales = pair_.scales();
  const harmonic::Mesh& mesh = grid_->mesh;
  for (std::size_t start = 0; start < scales.size(); start += mesh.stride) {
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      scales[start + i] *= levelling(modulus(mesh.nodes[i].radius), radius);
  }
  rescale(std::move(scales));
}

void Ladder::rescale(Buffer<double> scales) {
  inverse_scales_ = scales_ = std::move(scales);
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
}

Complex Ladder::coupling() const {
  return -colour_ * interaction_.coupling(lines_[0]->z2() * lines_[1]->z2());
}

SplitArray Ladder::amplitude_of(const SplitArray& vector) const {
  return scaled(vector, inverse_scales_);
}

SplitArray Ladder::force_on(const SplitArray& wave) const {
  SplitArray image(wave.size());
  add_multiple(coupling().real(), grid_->kernel.apply(mixing_, wave), image);
  return image;
}

std::vector<Complex> Ladder::by_orbital(const Eigenstate& state) const {
  std::vector<Complex> sums(components().bases.back().l + 1);
  int at = 0;
  for (const harmonic::Basis& basis : components().bases) {
    for (const int end = at + basis.size * grid_->mesh.stride; at < end; ++at)
      sums[basis.l] += state.dual[at] * state.vector[at];
  }
  return sums;
}

// Conjugation reverses k, which gives the degree n the sign (-1)^n.
double Ladder::signed_overlap(const Eigenstate& state) const {
  double sum = 0;
  int at = 0;
  for (const harmonic::Basis& basis : components().bases) {
    for (int n = 0; n < basis.size; ++n) {
      const double sign = basis.degree(n) % 2 == 0 ? 1 : -1;
      for (const int end = at + grid_->mesh.stride; at < end; ++at)
        sum += sign * (state.dual[at] * std::conj(state.vector[at])).real();
    }
  }
  return sum;
}

Operator Ladder::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    y = scaled(grid_->kernel.apply(mixing_, pair_.apply(scaled(x, inverse_scales_))), scales_,
               coupling().real());
  };
}

SplitArray Ladder::dual(const SplitArray& vector) const {
  const harmonic::Mesh& mesh = grid_->mesh;
  SplitArray wave = wave_of(amplitude_of(vector));
  for (int start = 0; start < size(); start += mesh.stride) {
    const SplitView<double> own = wave.view() + start;
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      own.set(i, own[i] * parts(mesh.nodes[i].weight));
  }
  return scaled(std::move(wave), inverse_scales_, measure);
}

std::vector<double> Ladder::by_harmonic(const SplitArray& dual, const SplitArray& vector) const {
  const harmonic::Components& components = pair_.components();
  const int stride = grid_->mesh.stride;
  const int count = grid_->top - needs_.least_degree;
  // At rest nothing mixes the degrees, so the grid has no more than the least.
  if (count == 0) return {};
  std::vector<double> sizes(count + 1);
  int at = 0;
  for (const harmonic::Basis& basis : components.bases) {
    for (int n = 0; n < basis.size; ++n) {
      Parts<double> sum{0, 0};
      for (const int end = at + stride; at < end; ++at)
        sum.add_product(dual.view()[at], vector.view()[at]);
      // Even and odd degrees are unlike, so each counts for the next one too.
      const int place = basis.degree(n) - needs_.least_degree;
      for (int k = std::max(place, 0); k <= std::min(std::max(place + 1, 0), count); ++k)
        sizes[k] += 0.5 * modulus(joined(sum));
    }
  }
  return sizes;
}

// G times a right eigenvector is the left one, up to the error of product integration.
Spectrum Ladder::spectrum(int /*count*/) const {
  return {1, search_residual, false, std::exp(-0.5 * grid_->depth), quark_noise()};
}

Sources Ladder::sources(const Request& /*request*/) const {
  SplitArray source(size());
  for (int s = 0; s < static_cast<int>(components().bases.size()); ++s) {
    const int start = components().find(s, 0) * grid_->mesh.stride;
    if (start < 0) continue;
    for (int at = start; at < start + grid_->mesh.stride; ++at)
      source.set(at, constant_harmonic * scales_[at]);
    return {{}, {}, 1, {}, 0, std::move(source)};
  }
  return {};
}

Readings Ladder::amplitudes(const Request& request, const Point& point, double tolerance) const {
  std::vector<std::array<double, 2>> places;
  places.reserve(point.angles.size());
  for (std::size_t k = 0; k < point.angles.size(); ++k)
    places.push_back({point.radii.empty() ? point.radius.real() : point.radii[k], point.angles[k]});
  const Eigenstate state =
      last_eigenstate(*this, request.count, request.ranking, std::max(0.03 * tolerance, 1e-15));
  return amplitude(state, 3, vector_noise(state), std::move(places));
}

harmonic::Layout Ladder::seed_layout() const {
  int harmonics = 0;
  for (const harmonic::Basis& basis : pair_.components().bases)
    harmonics = std::max(harmonics, basis.size);
  return {Buffer<int>(grid_->mesh.grid.stride / lane_count, harmonics), harmonics};
}

// The extra nodes follow all others, by harmonic, so that another basis finds them in their places.
template <class Visit>
void Ladder::for_each_place(const harmonic::Layout& layout, const Visit& visit) const {
  const harmonic::Mesh& mesh = grid_->mesh;
  const harmonic::Components& components = pair_.components();
  const int structures = static_cast<int>(components.bases.size());
  for (int s = 0; s < structures; ++s) {
    for (int n = 0; n < components.bases[s].size; ++n) {
      const int start = (components.starts[s] + n) * mesh.stride;
      for (int i = 0; i < mesh.grid.size; ++i)
        visit(s * layout.size + layout.spans[n].base + i, start + mesh.places[i]);
      for (int i = 0; i < mesh.extras; ++i)
        visit(structures * layout.size + (n * structures + s) * mesh.extras + i, start + i);
    }
  }
}

std::any Ladder::to_seed(const SplitArray& vector) const {
  harmonic::Layout layout = seed_layout();
  const std::size_t structures = pair_.components().bases.size();
  SplitArray amplitude(structures * (layout.size + layout.spans.size() * grid_->mesh.extras));
  for_each_place(
      layout, [&](int place, int at) { amplitude.set(place, vector[at] * inverse_scales_[at]); });
  return harmonic::Seed{grid_->mesh.grid.panels, std::move(layout), static_cast<int>(structures),
                        std::move(amplitude)};
}

std::optional<SplitArray> Ladder::from_seed(const std::any& seed) const {
  const harmonic::Layout layout = seed_layout();
  const std::optional<SplitArray> amplitude =
      interpolate(std::any_cast<const harmonic::Seed&>(seed), grid_->mesh.grid, layout);
  if (!amplitude) return std::nullopt;
  SplitArray vector(size());
  for_each_place(layout, [&](std::size_t place, int at) {
    if (place < amplitude->size()) vector.set(at, (*amplitude)[place] * scales_[at]);
  });
  return vector;
}

Complex Ladder::projection(const Eigenstate& state, int structure) const {
  const int component = structure < 0 ? -1 : pair_.components().find(structure, 0);
  const int stride = grid_->mesh.stride;
  Complex sum = 0;
  for (int at = component * stride; component >= 0 && at < (component + 1) * stride; ++at)
    sum += state.dual[at] * scales_[at];
  return constant_harmonic * sum;
}

std::vector<Complex> Ladder::image(const SplitArray& vector,
                                   const std::vector<std::array<double, 2>>& points) const {
  std::vector<double> radii;
  radii.reserve(points.size());
  for (const auto& point : points) radii.push_back(point[0]);
  std::sort(radii.begin(), radii.end());
  radii.erase(std::unique(radii.begin(), radii.end()), radii.end());
  const Complex factor = 0.5 * z2() * coupling();
  const std::size_t structures = pair_.components().bases.size();
  std::vector<Complex> values(points.size() * structures);
  const SplitArray wave = wave_of(amplitude_of(vector));
  constexpr std::size_t batch = 256;
  for (std::size_t start = 0; start < radii.size(); start += batch) {
    std::vector<harmonic::Mesh::Node> outer;
    for (std::size_t k = start; k < std::min(start + batch, radii.size()); ++k)
      outer.push_back({radii[k], 0.0, grid_->top});
    const SplitArray rows =
        harmonic::TransverseKernel(*interaction_.kernel, interaction_.strength, grid_->mesh, outer,
                                   grid_->depth + 1, infinity)
            .apply(mixing_, wave);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const std::size_t row =
          std::lower_bound(radii.begin(), radii.end(), points[k][0]) - radii.begin();
      if (row < start || row >= start + batch) continue;
      const std::vector<Complex> own =
          pair_.components().sum(rows, static_cast<int>(row - start), points[k][1]);
      for (std::size_t s = 0; s < structures; ++s) values[k * structures + s] = factor * own[s];
    }
  }
  return values;
}

std::vector<Reading> Ladder::amplitude(const Eigenstate& state, double weight, double noise,
                                       std::vector<std::array<double, 2>> points) const {
  constexpr double large = 0.3;  // of the largest structure, at a typical point
  points.insert(points.begin(), {0.9 * interaction_.range, 0.4});
  const std::vector<Complex> values = image(combine({state.vector}, {1.0 / state.value}), points);
  const auto structures = static_cast<std::ptrdiff_t>(pair_.components().bases.size());
  const auto largest_from = [structures](auto first) {
    return modulus(*std::max_element(first, first + structures, [](Complex a, Complex b) {
      return std::norm(a) < std::norm(b);
    }));
  };
  const double largest = largest_from(values.begin());
  const Complex leading = *std::find_if(
      values.begin(), values.end(), [&](Complex own) { return modulus(own) > large * largest; });
  // At a real mass the norm leaves a power of i open.
  Complex factor = 1.0 / std::sqrt(weight * state.norm);
  factor *= std::polar(1.0, -0.5 * pi * std::round(std::arg(factor * leading) / (0.5 * pi)));
  std::vector<Reading> all;
  for (auto point = values.begin() + structures; point != values.end(); point += structures) {
    const double least_size = least_share * modulus(factor) * largest_from(point);
    for (auto value = point; value != point + structures; ++value) {
      const Complex own = *value * factor;
      all.push_back({own, noise * std::max(modulus(own), least_size), least_size});
    }
  }
  return all;
}

}  // namespace secondsheet::quarks
