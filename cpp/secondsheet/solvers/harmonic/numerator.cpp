#include "secondsheet/solvers/harmonic/numerator.hpp"

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <utility>

#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

// A function of z as its components on φ_nl for one l, from the degree `lowest` up.
struct Band {
  int l;
  int lowest;
  std::vector<double> values;
};

// Each of z and √(1 - z²) takes φ_nl to degrees n ± 1; the root changes l by `change` = ±1.
Band multiply(const Band& band, int change) {
  const int l = band.l;
  Band result{l + change, band.lowest - 1, std::vector<double>(band.values.size() + 2)};
  for (std::size_t k = 0; k < band.values.size(); ++k) {
    const int n = band.lowest + static_cast<int>(k);
    if (n < l) continue;
    result.values[k + 2] += band.values[k] * raising(n, l, change);
    result.values[k] += band.values[k] * raising(n - 1, l + change, -change);
  }
  return result;
}

// z^axial (1 - z²)^(transverse/2) φ_nl, on the harmonics of `to`. Each thread makes it once.
const Band& product(int n, int l, int to, int axial, int transverse) {
  thread_local std::unordered_map<int, Band> known;
  const int key = (((n * 128 + l) * 8 + to - l + 4) * 4 + axial) * 4 + transverse;
  const auto [place, is_new] = known.try_emplace(key);
  Band& band = place->second;
  if (!is_new) return band;
  band = {l, n, {1.0}};
  for (int k = 0; k < axial; ++k) band = multiply(band, 0);
  for (int k = 0; k < transverse; ++k) band = multiply(band, band.l <= to ? 1 : -1);
  return band;
}

}  // namespace

std::vector<Numerator::Entry> Numerator::project(const std::vector<Monomial>& monomials,
                                                 const std::vector<Basis>& bases,
                                                 const std::vector<Basis>& images) {
  const int structures = static_cast<int>(bases.size());
  int powers_of_r = 1;
  int channels = 0;
  int reach = 0;  // the most by which a term changes the index of a harmonic
  for (const Monomial& term : monomials) {
    reach =
        std::max(reach, term.axial + term.transverse +
                            std::abs(images[term.row].degree(0) - bases[term.column].degree(0)));
    powers_of_r = std::max(powers_of_r, term.radial + 1);
    channels = std::max(channels, term.channel + 1);
  }
  const int width = 2 * reach + 1;
  std::vector<Complex> sums(images.size() * width * powers_of_r);
  std::vector<Entry> entries;
  std::vector<Monomial> own;
  for (int part = 0; part < structures * (channels + 1); ++part) {
    const int column = part % structures;
    const int channel = part / structures - 1;
    const Basis& from = bases[column];
    own.clear();
    std::copy_if(
        monomials.begin(), monomials.end(), std::back_inserter(own),
        [&](const Monomial& term) { return term.column == column && term.channel == channel; });
    for (int index = 0; index < from.size; ++index) {
      for (const Monomial& term : own) {
        const Basis& to = images[term.row];
        const Band& band = product(from.degree(index), from.l, to.l, term.axial, term.transverse);
        for (std::size_t k = 0; k < band.values.size(); k += 2) {
          const int above = band.lowest + static_cast<int>(k) - to.degree(0);
          if (above < 0 || above % to.step != 0) continue;
          const int place = term.row * width + above / to.step - index + reach;
          sums[place * powers_of_r + term.radial] += term.factor * band.values[k];
        }
      }
      for (int k = 0; k < static_cast<int>(sums.size()); ++k) {
        if (sums[k] == 0.0) continue;
        const int place = k / powers_of_r;
        entries.push_back({place / width, index + place % width - reach, k % powers_of_r, column,
                           index, std::exchange(sums[k], 0.0), channel});
      }
    }
  }
  return entries;
}

Layout Numerator::widen(const Layout& layout, const std::vector<Entry>& entries) {
  int extra = 0;
  for (const Entry& entry : entries) extra = std::max(extra, entry.row_index - entry.column_index);
  Buffer<int> kept = layout.kept;
  for (int& count : kept) count += extra;
  return {std::move(kept), static_cast<int>(layout.spans.size()) + extra};
}

Numerator::Numerator(const std::vector<Monomial>& monomials, const std::vector<Basis>& bases,
                     const Layout& layout)
    : structures_(static_cast<int>(bases.size())),
      layout_(layout),
      entries_(project(monomials, bases)),
      wide_(widen(layout, entries_)) {
  for (const Monomial& term : monomials)
    sizes_[term.radial] = std::max(sizes_[term.radial], modulus(term.factor));
}

SplitArray Numerator::times(const Grid& grid, SplitView<const double> x) const {
  const int size = structures_ * layout_.size;
  SplitArray powers = SplitArray::unset(2 * static_cast<std::size_t>(size));  // r x and r² x
  SplitArray result(static_cast<std::size_t>(structures_) * wide_.size);
  vectorised([&] {
    for (int s = 0; s < structures_; ++s) {
      for (const auto [from, to, base] : layout_.spans) {
        for (int i = from, at = s * layout_.size + base + from; i < to;
             i += lane_count, at += lane_count) {
          ComplexLanes once = x.lanes(at) * grid.nodes.view().lanes(i);
          powers.view().set(at, once);
          powers.view().set(size + at, once * grid.nodes.view().lanes(i));
        }
      }
    }
    for (const Entry& entry : entries_) {
      auto [from, to, base] = layout_.spans[entry.column_index];
      if (entry.channel >= 0) {
        from = std::max(from, grid.start_of(entry.channel));
        to = std::min(to, grid.ends[entry.channel]);
      }
      const SplitView<const double> all =
          entry.radial == 0 ? x : powers.view() + (entry.radial - 1) * size;
      const SplitView<const double> source = all + (entry.column * layout_.size + base);
      const SplitView<double> target =
          result.view() + (entry.row * wide_.size + wide_.spans[entry.row_index].base);
      ComplexLanes factor = broadcast(entry.factor);
      for (int i = from; i < to; i += lane_count) {
        ComplexLanes sum = target.lanes(i);
        sum.add_product(factor, source.lanes(i));
        target.set(i, sum);
      }
    }
  });
  return result;
}

}  // namespace secondsheet::harmonic
