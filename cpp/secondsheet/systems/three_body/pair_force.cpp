#include "secondsheet/systems/three_body/pair_force.hpp"

#include <algorithm>
#include <map>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/systems/three_body/pair_mixing.hpp"

namespace secondsheet::three_body {
namespace {

constexpr int wave_falloff = 3;       // S S Γ is interpolated as a polynomial in t times (1 - t)³
constexpr double least_width = 0.02;  // over the scale; a narrower peak of an exchange is soft
constexpr double furthest_pair = 60;  // in hyperradii and scales, past which nothing is left

// The pair's momenta r with the weights r³ dr. They gather on both sides of the `outer` one, where
// the kernel has a peak of this `width`.
struct PairRule {
  PairRule(double outer, double width, double reach, int top) {
    for (const double side : {-1, 1}) {
      const double end = std::asinh((side < 0 ? outer : reach) / width);
      const GaussRule& rule = gauss_legendre(
          padded(static_cast<int>(side < 0 ? 8 + 0.6 * top + end : 12 + 0.8 * top + 2 * end)));
      for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
        const double place = 0.5 * end * (1 + rule.nodes[k]);
        const double r = outer + side * width * std::sinh(place);
        radii.push_back(r);
        weights.push_back(0.5 * end * rule.weights[k] * width * std::cosh(place) * r * r * r);
      }
    }
  }

  std::vector<double> radii;
  std::vector<double> weights;
};

}  // namespace

PairForce::PairForce(const States& states, const Hyperradii& radii,
                     const Constituents& constituents, int threads,
                     const std::function<void()>& meanwhile)
    : states_(states),
      nodes_(radii.size()),
      families_(states.two_spin == 0 ? 1 : harmonic::transverse_families),
      terms_(states.sectors.size() * families_) {
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Sector& sector = states.sectors[k / families_];
    const int nx = sector.nx + harmonic::degree_offsets[k % families_];
    if (nx < 0 || nx + sector.ny > states.top) continue;
    terms_[k].source = &states.sector(nx, sector.ny);
    terms_[k].table.resize(static_cast<std::size_t>(sector.count) * terms_[k].source->count *
                           nodes_ * padded(nodes_));
  }
  parallel_for(nodes_ + 2, threads, [&](std::size_t task) {
    if (task == 0) return meanwhile();
    if (task == 1) return find_entries();
    fill_row(radii, constituents, static_cast<int>(task) - 2);
  });
}

void PairForce::find_entries() {
  const int width = states_.width();
  // The channels that differ only in the pair's wave.
  std::map<std::array<int, 3>, std::vector<int>> alike;
  const auto key_of = [](const Channel& own) {
    return std::array{own.pair_j, own.ly, own.two_spectator_j};
  };
  for (int c = 0; c < static_cast<int>(states_.channels.size()); ++c)
    alike[key_of(states_.channels[c])].push_back(c);
  std::vector<std::vector<std::array<PairMatrix, harmonic::transverse_families>>> gluon(
      states_.top + 1);
  for (int n = 0; states_.two_spin > 0 && n <= states_.top; ++n) {
    for (int j = 0; j <= std::min(n + 1, states_.top / 2 + 3); ++j)
      gluon[n].push_back(gluon_matrices(n, j));
  }
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    Term& term = terms_[k];
    if (term.source == nullptr) continue;
    const Sector& sector = states_.sectors[k / families_];
    std::vector<int> places(term.source->channels.size() * width, -1);
    for (int e = 0; e < static_cast<int>(term.source->even.size()); ++e)
      places[term.source->even[e]] = e;
    for (int e = 0; e < static_cast<int>(sector.even.size()); ++e) {
      if (states_.two_spin == 0) {
        term.entries.push_back({e, e, 1});
        continue;
      }
      const Channel& to = states_.channels[sector.channels[sector.even[e] / width]];
      const int lane = sector.even[e] % lane_count;
      const double* const row =
          &gluon[sector.nx].at(to.pair_j)[k % families_][pair_state(to, lane) * pair_states];
      for (const int c : alike[key_of(to)]) {
        for (int other = 0; term.source->rows[c] >= 0 && other < lane_count; ++other) {
          const double factor = row[pair_state(states_.channels[c], other)];
          const int from =
              places[term.source->rows[c] * width + sector.even[e] % width - lane + other];
          if (from >= 0 && std::abs(factor) > 1e-12) term.entries.push_back({e, from, factor});
        }
      }
    }
  }
}

// Into the term of each function, from one source. A row is [j'][node'].
void PairForce::add_row(const Sector& source, const std::vector<std::vector<double>>& outside,
                        std::size_t point, int node, const Buffer<double>& row) {
  const int stride = padded(nodes_);
  for (int family = 0; family < families_; ++family) {
    const int nx = source.nx - harmonic::degree_offsets[family];
    if (nx < 0 || nx + source.ny > states_.top) continue;
    const std::size_t s = &states_.sector(nx, source.ny) - states_.sectors.data();
    const int count = states_.sectors[s].count;
    const int width = source.count * stride;
    add_matrix_product(count, 1, width,
                       {&outside[s][point], static_cast<std::ptrdiff_t>(outside[s].size()) / count},
                       {&row[family * width], width},
                       {&terms_[s * families_ + family].table[node * width], nodes_ * width});
  }
}

void PairForce::fill_row(const Hyperradii& radii, const Constituents& constituents, int node) {
  const double rho = radii.radii[node];
  const GaussRule& rule = gauss_legendre(states_.top / 2 + 6);
  const double width =
      0.5 * std::clamp(constituents.ranges()[0], least_width * radii.scale, radii.scale);
  const int padded_nodes = padded(nodes_);
  std::vector<std::vector<double>> outside(states_.sectors.size());
  for (std::size_t s = 0; s < outside.size(); ++s) {
    const Sector& own = states_.sectors[s];
    hyperangular(own.nx, own.ny, own.count, rule.nodes, outside[s]);
  }
  SplitArray kernel;
  std::vector<double> inside;
  Buffer<double> left;
  Buffer<double> row;
  for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
    check_interrupt();
    const double outer = 0.5 * rho * std::sqrt(1 + rule.nodes[k]);
    const double y_squared = 0.5 * rho * rho * (1 - rule.nodes[k]);
    const PairRule pair(outer, width, furthest_pair * (rho + radii.scale), states_.top);
    const int count = static_cast<int>(pair.radii.size());
    SplitArray inner(count);
    std::vector<double> u(count);
    std::array<std::vector<double>, 2> radial;
    radial.fill(std::vector<double>(static_cast<std::size_t>(count) * padded_nodes));
    for (int q = 0; q < count; ++q) {
      const double x_squared = 2 * pair.radii[q] * pair.radii[q];
      inner.set(q, pair.radii[q]);
      u[q] = (x_squared - y_squared) / (x_squared + y_squared);
      for (int odd = 0; odd < 2; ++odd) {
        double* const own = &radial[odd][q * padded_nodes];
        radii.interpolate(std::sqrt(x_squared + y_squared), wave_falloff, odd == 1, own);
        for (int i = 0; i < nodes_; ++i)
          own[i] *= pair.weights[q] * rule.weights[k] * (1 - std::pow(rule.nodes[k], 2));
      }
    }
    constituents.exchange(outer, inner, states_.top, kernel);
    for (const Sector& source : states_.sectors) {
      hyperangular(source.nx, source.ny, source.count, u, inside);
      left.resize(families_ * inside.size());
      vectorised([&] {
        double* target = left.data();
        for (int family = 0; family < families_; ++family) {
          const int nx = std::clamp(source.nx - harmonic::degree_offsets[family], 0, states_.top);
          const double* const values = kernel.view().re + (nx * families_ + family) * count;
          for (std::size_t start = 0; start < inside.size(); start += count) {
            for (int q = 0; q < count; q += lane_count, target += lane_count)
              store(target, load(&inside[start + q]) * load(values + q));
          }
        }
      });
      row.assign(static_cast<std::size_t>(families_) * source.count * padded_nodes, 0.0);
      add_matrix_product(families_ * source.count, count, padded_nodes, {left.data(), count},
                         {radial[(source.nx + source.ny) % 2].data(), padded_nodes},
                         {row.data(), padded_nodes});
      add_row(source, outside, k, node, row);
    }
  }
}

void PairForce::apply(const double* wave, double* image, std::size_t stride,
                      const std::vector<double>& couplings, const std::vector<double>& scales,
                      int threads) const {
  parallel_for(states_.sectors.size(), threads, [&](std::size_t s) {
    const Sector& sector = states_.sectors[s];
    const int count = static_cast<int>(sector.even.size());
    const int width = padded(count);
    Buffer<double> sum(static_cast<std::size_t>(sector.count) * nodes_ * width, 0.0);
    Buffer<double> mixed(static_cast<std::size_t>(nodes_) * width);
    for (int family = 0; family < families_; ++family) {
      const Term& term = terms_[s * families_ + family];
      if (term.entries.empty()) continue;
      const int inner = term.source->count * padded(nodes_);
      for (int j = 0; j < term.source->count; ++j) {
        std::fill(mixed.begin(), mixed.end(), 0.0);
        for (int node = 0; node < nodes_; ++node) {
          const double* const from = wave + node * stride + term.source->even_starts[j];
          double* const to = &mixed[node * width];
          for (const Entry& entry : term.entries) to[entry.to] += entry.factor * from[entry.from];
        }
        add_matrix_product(sector.count * nodes_, nodes_, width,
                           {&term.table[j * padded(nodes_)], inner}, {mixed.data(), width},
                           {sum.data(), width});
      }
    }
    Buffer<double> factors(count);
    for (int e = 0; e < count; ++e)
      factors[e] =
          couplings[states_.flavours.spectators[sector.even[e] % states_.width() / lane_count]];
    for (int row = 0; row < sector.count * nodes_; ++row) {
      double* const to = image + row % nodes_ * stride + sector.even_starts[row / nodes_];
      const double scale = scales[row % nodes_];
      for (int e = 0; e < count; ++e) to[e] = scale * factors[e] * sum[row * width + e];
    }
  });
}

}  // namespace secondsheet::three_body
