#include "secondsheet/systems/three_body/faddeev.hpp"

#include <algorithm>
#include <atomic>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/parallel.hpp"

namespace secondsheet::three_body {
namespace {

const double measure = 1 / (144 * std::pow(2 * pi, 8));  // d⁴q d⁴k₃/(2π)⁸ over ρ⁷ dρ (1 - u²) du
constexpr int spare_vectors = 8;                         // beside those of the Krylov space
constexpr int usual_steps = 12;                          // and as many more for each further state

struct Seed {
  Hyperradii radii;
  std::vector<int> degree_starts;
  std::vector<double> scales;
  SplitArray vector;
};

double vector_bytes(const States& states, int nodes) {
  return 2.0 * sizeof(double) * nodes * states.even_degree_starts.back();
}

double matrix_bytes(const States& states, const Spectator& spectator, int nodes, bool real) {
  const std::vector<int>& kinds = states.flavours.spectators;
  double force = 0;
  for (const Sector& own : states.sectors)
    force += (1 + 3 * states.two_spin) * std::pow(own.count * nodes, 2);
  return sizeof(double) * force + (real ? 1.0 : 2.0) * nodes *
                                      (1 + *std::max_element(kinds.begin(), kinds.end())) *
                                      spectator.bytes();
}

// The phase that makes a vector as real as it can be.
Complex phase_of(const SplitArray& vector) {
  return std::polar(1.0, 0.5 * std::arg(bilinear(vector, vector)));
}

}  // namespace

Faddeev::Faddeev(const Numbers& numbers, const Constituents& constituents, Cycles& cycles,
                 Sizes sizes, int threads)
    : constituents_(constituents),
      threads_(threads),
      states_(numbers, sizes.degree),
      radii_(sizes.nodes, sizes.scale),
      stride_(padded(states_.even_degree_starts.back())),
      force_(states_, radii_, constituents, threads, [&] {
        cycle_ = std::make_unique<Cycle>(states_, cycles);
        spectator_ = std::make_unique<Spectator>(states_);
      }) {
  for (int i = 0; i < radii_.size(); ++i) {
    const double square = 0.2 + std::pow(radii_.radii[i] / sizes.scale, 2);
    scales_.push_back(std::sqrt(radii_.weights[i] * std::pow(square, 1.5 * states_.two_spin - 3)));
  }
}

double Faddeev::bytes(const Numbers& numbers, Sizes sizes, int count, bool real) {
  const States states(numbers, sizes.degree);
  return (spare_vectors + usual_steps * count) * vector_bytes(states, sizes.nodes) +
         matrix_bytes(states, Spectator(states), sizes.nodes, real);
}

void Faddeev::move_to(Complex sqrt_t, double depth) {
  const Complex shift = 2.0 / 3 * sqrt_t;
  real_ = shift.real() == 0;
  propagators_ = constituents_.propagators(shift.imag(), depth);
  spectator_->fill(radii_, propagators_, shift, constituents_.first_pole(shift.imag()), threads_);
}

bool Faddeev::is_complex(const SplitArray& vector, int node) const {
  const double* const own = vector.view().im + node * stride_;
  return !real_ || std::any_of(own, own + stride_, [](double entry) { return entry != 0; });
}

Slice Faddeev::amplitude(const SplitArray& vector, int node, bool whole) const {
  Slice slice;
  const double factor = 1 / scales_[node];
  for (int part = 0; part < (is_complex(vector, node) ? 2 : 1); ++part) {
    const double* const from = (part == 0 ? vector.view().re : vector.view().im) + node * stride_;
    Buffer<double>& own = slice[part];
    own.assign(states_.slice_size(), 0.0);
    states_.for_each_even([&](int at, int entry) { own[entry] = factor * from[at]; });
    if (!whole) continue;
    Buffer<double> turned = own;
    cycle_->apply(turned);
    states_.for_each_even([&](int /*at*/, int entry) { own[entry] += 2 * turned[entry]; });
  }
  return slice;
}

void Faddeev::propagate(int node, Slice& slice, bool all) const {
  for (int turn = 0; turn < 2; ++turn) {
    check_interrupt();
    spectator_->apply(node, slice);
    for (Buffer<double>& part : slice) {
      if (!part.empty()) cycle_->apply(part);
    }
  }
  if (all) spectator_->apply(node, slice);
}

std::pair<SplitArray, bool> Faddeev::wave(const SplitArray& vector, bool all) const {
  SplitArray image = SplitArray::unset(vector.size());
  std::atomic<bool> complex = false;
  parallel_for(radii_.size(), threads_, [&](std::size_t node) {
    Slice slice = amplitude(vector, static_cast<int>(node), true);
    propagate(static_cast<int>(node), slice, all);
    if (!slice[1].empty()) complex = true;
    for (int part = 0; part < 2; ++part) {
      double* const to = (part == 0 ? image.view().re : image.view().im) + node * stride_;
      std::fill_n(to, stride_, 0.0);
      if (!slice[part].empty())
        states_.for_each_even([&](int at, int entry) { to[at] = slice[part][entry]; });
    }
  });
  return {std::move(image), complex};
}

Operator Faddeev::action() const {
  const double room = max_bytes - matrix_bytes(states_, *spectator_, radii_.size(), real_);
  const double most = room / vector_bytes(states_, radii_.size()) - spare_vectors;
  return [this, most, steps = std::make_shared<int>(0)](const SplitArray& x, SplitArray& y) {
    if (++*steps > most)
      throw OutOfMemory("its states lie too close together for the limit of memory");
    const auto [own, complex] = wave(x, false);
    if (y.size() != x.size()) y.reset(x.size());
    force_.apply(own.view().re, y.view().re, stride_, propagators_.couplings, scales_, threads_);
    if (complex)
      force_.apply(own.view().im, y.view().im, stride_, propagators_.couplings, scales_, threads_);
    parallel_for(radii_.size(), threads_, [&, complex = complex](std::size_t node) {
      const SplitView<double> entries = y.view() + node * stride_;
      const std::size_t used = states_.even_degree_starts.back();
      std::fill(entries.re + used, entries.re + stride_, 0.0);
      std::fill(entries.im + (complex ? used : 0), entries.im + stride_, 0.0);
    });
  };
}

double Faddeev::weight(int node, int degree) const {
  return measure * radii_.weights[node] * (degree % 2 == 0 ? states_.parity : -states_.parity);
}

// A real state comes with any phase, and without that it takes half the work.
SplitArray Faddeev::dual(const SplitArray& vector) const {
  Complex phase = phase_of(vector);
  SplitArray own = zeros(vector.size());
  add_multiple(std::conj(phase), vector, own);
  if (real_ && modulus(bilinear(own, own)) > (1 - 1e-13) * std::pow(length(own), 2))
    std::fill_n(own.view().im, own.size(), 0.0);
  own = wave(own, true).first;
  parallel_for(radii_.size(), threads_, [&](std::size_t k) {
    const int node = static_cast<int>(k);
    const SplitView<double> entries = own.view() + node * stride_;
    for (int degree = 0; degree <= states_.top; ++degree) {
      const Parts<double> factor = parts(phase * weight(node, degree) / scales_[node]);
      for (int at = states_.even_degree_starts[degree]; at < states_.even_degree_starts[degree + 1];
           ++at)
        entries.set(at, entries[at] * factor);
    }
  });
  return own;
}

std::array<Complex, 4> Faddeev::by_orbital(const SplitArray& vector) const {
  std::vector<std::array<Complex, 4>> sums(radii_.size());
  parallel_for(sums.size(), threads_, [&](std::size_t k) {
    const int node = static_cast<int>(k);
    std::array<Slice, 2> both{amplitude(vector, node, true)};
    both[1] = both[0];
    propagate(node, both[1], true);
    std::vector<int> orbitals;
    for (Slice& slice : both) {
      for (Buffer<double>& part : slice) {
        part.resize(states_.slice_size(), 0.0);
        orbitals = cycle_->to_total_l(part);
      }
    }
    for (int degree = 0; degree <= states_.top; ++degree) {
      for (int at = states_.degree_starts[degree] * states_.width();
           at < states_.degree_starts[degree + 1] * states_.width(); ++at) {
        sums[k][orbitals[at / states_.width()]] += weight(node, degree) / 3 *
                                                   Complex(both[0][0][at], both[0][1][at]) *
                                                   Complex(both[1][0][at], both[1][1][at]);
      }
    }
  });
  std::array<Complex, 4> all{};
  for (const auto& own : sums) {
    for (int l = 0; l < 4; ++l) all[l] += own[l];
  }
  return all;
}

// Three different quarks of nearly one mass have their states in close pairs. The force is
// collocated, so it is symmetric only to the error of the radial rule.
Spectrum Faddeev::spectrum(int /*count*/) const {
  return {states_.flavours.size() == max_flavours ? 2 : 1, 1e-4, false,
          std::exp(-0.5 * radii_.size()), propagators_.noise};
}

std::any Faddeev::seed_of(const SplitArray& vector, double sign) const {
  SplitArray own = zeros(vector.size());
  add_multiple(std::conj(phase_of(vector)), vector, own);
  for (std::size_t at = 0; real_ && at < own.size(); ++at)
    own.set(at, own[at].real() + sign * own[at].imag());
  return std::make_shared<const Seed>(
      Seed{radii_, states_.even_degree_starts, scales_, std::move(own)});
}

std::optional<SplitArray> Faddeev::from_seed(const std::any& seed) const {
  const Seed& known = *std::any_cast<const std::shared_ptr<const Seed>&>(seed);
  const std::size_t stride = known.vector.size() / known.radii.size();
  SplitArray vector = zeros(size());
  parallel_for(radii_.size(), threads_, [&](std::size_t node) {
    std::vector<double> factors(known.radii.size());
    const SplitView<double> to = vector.view() + node * stride_;
    for (int degree = 0; degree <= std::min<int>(states_.top, known.degree_starts.size() - 2);
         ++degree) {
      known.radii.interpolate(radii_.radii[node], amplitude_falloff, degree % 2 == 1,
                              factors.data());
      for (int i = 0; i < known.radii.size(); ++i) {
        const double factor = factors[i] * scales_[node] / known.scales[i];
        const SplitView<const double> from = known.vector.view() + i * stride;
        for (int at = known.degree_starts[degree]; at < known.degree_starts[degree + 1]; ++at)
          to.set(at, to[at] + from[at] * factor);
      }
    }
  });
  return vector;
}

}  // namespace secondsheet::three_body
