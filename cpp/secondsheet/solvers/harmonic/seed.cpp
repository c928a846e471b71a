#include "secondsheet/solvers/harmonic/seed.hpp"

#include <algorithm>

#include "secondsheet/numerics/barycentric.hpp"
#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

// The legs of a nearby energy have moved by less than this share of their length.
constexpr double nearby_share = 0.1;

bool is_on_same_leg(const Panel& a, const Panel& b) {
  const double moved = modulus(a.leg.origin - b.leg.origin) + modulus(a.leg.scale - b.leg.scale);
  return a.channel == b.channel && a.leg.power == b.leg.power &&
         moved <= nearby_share * modulus(a.leg.scale);
}

// Sets the nodes `first` to `first + count` from one panel of the seed, given where they lie on it.
// `positions` is padded to whole lanes.
void interpolate_panel(const Seed& seed, int structure, const Panel& panel, const double* positions,
                       int first, int count, const Layout& layout, SplitView<double> result) {
  const GaussRule& rule = gauss_legendre(panel.order);
  const int harmonics = static_cast<int>(std::min(seed.layout.spans.size(), layout.spans.size()));
  // The first row gives the denominator, and the next ones the two parts of some harmonics.
  constexpr int at_once = (rows_at_once - 1) / 2;
  std::array<std::array<double, max_panel_order>, rows_at_once> terms{};
  std::array<const double*, rows_at_once> rows;
  for (int c = 0; c < rows_at_once; ++c) rows[c] = terms[c].data();
  std::array<double, max_panel_order> weights;
  for (int j = 0; j < panel.order; ++j) {
    terms[0][j] = 1;
    weights[j] = barycentric_weight(rule, j);
  }
  for (int lowest = 0; lowest < harmonics; lowest += at_once) {
    if (first >= layout.spans[lowest].to || first + count <= layout.spans[lowest].from) return;
    const int taken = std::min(at_once, harmonics - lowest);
    for (int n = 0; n < taken; ++n) {
      const Layout::Span span = seed.layout.spans[lowest + n];
      for (int j = 0, i = panel.first; j < panel.order; ++j, ++i) {
        const Complex value = i >= span.from && i < span.to
                                  ? seed.amplitude[structure * seed.layout.size + span.base + i]
                                  : 0.0;
        terms[2 * n + 1][j] = value.real();
        terms[2 * n + 2][j] = value.imag();
      }
    }
    for (int k = 0; k < count; k += lane_count) {
      std::array<Lanes, rows_at_once> sums;
      sum_over_poles(rule.nodes.data(), weights.data(), panel.order, load(positions + k), rows,
                     sums);
      const Lanes inverse = broadcast(1.0) / sums[0];
      for (int n = 0; n < taken; ++n) {
        const Layout::Span span = layout.spans[lowest + n];
        const Lanes re = sums[2 * n + 1] * inverse;
        const Lanes im = sums[2 * n + 2] * inverse;
        const int end = std::min({span.to, first + count, first + k + lane_count});
        for (int i = std::max(span.from, first + k); i < end; ++i) {
          result.set(span.base + i, Parts<double>{re[i - first - k], im[i - first - k]});
        }
      }
    }
  }
}

}  // namespace

std::optional<SplitArray> interpolate(const Seed& seed, const Grid& grid, const Layout& layout) {
  const int before = seed.structures * seed.layout.size;
  const int after = seed.structures * layout.size;
  const int others = static_cast<int>(seed.amplitude.size()) - before;
  SplitArray result(after + others);
  for (int i = 0; i < others; ++i) result.set(after + i, seed.amplitude[before + i]);
  for (const Panel& target : grid.panels) {
    const GaussRule& rule = gauss_legendre(target.order);
    int done = 0;
    for (const Panel& panel : seed.panels) {
      if (!is_on_same_leg(panel, target)) continue;
      std::array<double, max_panel_order> positions{};
      int count = 0;
      for (; done + count < target.order; ++count) {
        const double u =
            target.from + 0.5 * (target.to - target.from) * (1 + rule.nodes[done + count]);
        if (u > panel.to || u < panel.from) break;
        positions[count] = (2 * u - panel.from - panel.to) / (panel.to - panel.from);
      }
      if (count == 0) continue;
      vectorised([&] {
        for (int s = 0; s < seed.structures; ++s) {
          interpolate_panel(seed, s, panel, positions.data(), target.first + done, count, layout,
                            result.view() + s * layout.size);
        }
      });
      done += count;
    }
    if (done < target.order) return std::nullopt;
  }
  return result;
}

}  // namespace secondsheet::harmonic
