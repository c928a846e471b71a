#include "secondsheet/systems/quarks/pair.hpp"

#include <algorithm>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet::quarks {

Pair::Pair(const GluonGrid& grid, const Algebra& algebra)
    : grid_(grid),
      algebra_(algebra),
      folded_(algebra.structures[0].parity != 0),
      components_(algebra.structures, grid.top),
      rule_(components_, grid.angles, folded_) {}

void Pair::sample(std::array<Samples, 2> samples) {
  samples_ = std::move(samples);
  extras_.clear();
}

Pair::Extra Pair::blank() const {
  const std::size_t stride = grid_.mesh.stride;
  Extra extra{SplitArray(components_.count * stride), {}};
  for (Samples& samples : extra.samples) samples.fill(SplitArray(stride));
  return extra;
}

void Pair::set(Extra& extra, int node, Complex z, const std::array<Sigma, 2>& sigmas,
               Complex weight, const Kinematics& kinematics) const {
  const Complex r = grid_.mesh.nodes[node].radius;
  const Complex root = std::sqrt((1.0 - z) * (1.0 + z));
  int component = 0;
  for (const harmonic::Basis& basis : components_.bases) {
    for (const Complex value : basis.values(z, root))
      extra.harmonics.set(component++ * grid_.mesh.stride + node, value);
  }
  for (int side = 0; side < 2; ++side) {
    const Complex factor = side == 0 ? weight : 1.0;
    const Complex shift = side == 0 ? kinematics.share[0] : -kinematics.share[1];
    extra.samples[side][0].set(node, factor * sigmas[side].scalar);
    extra.samples[side][1].set(node, factor * sigmas[side].vector * (r * z + shift));
    extra.samples[side][2].set(node, factor * sigmas[side].vector * r * root);
  }
}

// 1/(p² + m²) = 1/(2rq (Ω_p - Ω)), where Ω is -z for the first quark and z for the second.
void Pair::add_poles(const std::array<const Continued*, 2>& quarks, const GridNeeds& needs,
                     const Kinematics& kinematics, double furthest) {
  const harmonic::Mesh& mesh = grid_.mesh;
  unsigned cut = 0;
  for (int side = 0; side < (folded_ ? 1 : 2); ++side) {
    if (kinematics.even) cut = 0;
    const Complex own = kinematics.share[side];
    const Complex other = kinematics.share[1 - side];
    for (std::size_t k = 0; k < needs.poles[side].size(); ++k, ++cut) {
      check_interrupt();
      const QuarkPole& pole = quarks[side]->poles[k];
      Extra& extra = extras_.emplace_back(blank());
      for (int i = mesh.extras; i < static_cast<int>(mesh.nodes.size()); ++i) {
        const Complex r = mesh.nodes[i].radius;
        Complex w = ratio_at({{}, own, pole.mass}, r);
        if ((mesh.nodes[i].flips >> cut & 1U) != 0) w = 1.0 / w;
        // The harmonics grow there as 1/wⁿ, but are left with these many powers of w.
        const int powers = 2 * (grid_.angles - grid_.top) - 2;
        if (modulus(r) > furthest || powers * std::log(modulus(w)) < -40 ||
            grid_.angles * std::log(modulus(w)) < -150) {
          continue;
        }
        const Complex cosine = 0.5 * (w + 1.0 / w);
        std::array<Sigma, 2> sigmas;
        sigmas[side] = pole.residue;
        sigmas[1 - side] = quarks[1 - side]->at(r * r + other * other + 2.0 * r * other * cosine);
        set(extra, i, side == 0 ? -cosine : cosine, sigmas,
            (folded_ ? 1.0 : 0.5) * harmonic::weight_of_pole(w, grid_.angles) / (r * own),
            kinematics);
      }
    }
  }
}

void Pair::add_on_shell(int node, const OnShellPoint& point, const Kinematics& kinematics) {
  set(extras_.emplace_back(blank()), node, point.z,
      {point.poles[0].residue, point.poles[1].residue}, point.weight, kinematics);
}

SplitArray Pair::multiplied(const SplitArray& values, const std::array<Samples, 2>& samples) const {
  const int structures = static_cast<int>(algebra_.structures.size());
  const int size = static_cast<int>(values.size()) / structures;
  SplitArray result = SplitArray::unset(values.size());
  vectorised([&] {
    constexpr int most = 8;
    for (int i = 0; i < size; i += lane_count) {
      ComplexLanes from[most];
      ComplexLanes to[most];
      for (int s = 0; s < structures; ++s) to[s] = values.view().lanes(s * size + i);
      for (int side = 0; side < 2; ++side) {
        ComplexLanes scalar = samples[side][0].view().lanes(i);
        ComplexLanes turned[2];  // -i times the factors of γ₄ and γ·q̂
        for (int k = 0; k < 2; ++k) {
          ComplexLanes own = samples[side][1 + k].view().lanes(i);
          turned[k] = {own.im, Lanes{} - own.re};
        }
        for (int s = 0; s < structures; ++s) {
          from[s] = to[s];
          to[s] = from[s] * scalar;
        }
        for (const Monomial& term : algebra_.sides[side]) {
          to[term.row].add_product(turned[term.transverse] * broadcast(term.factor.real()),
                                   from[term.column]);
        }
      }
      for (int s = 0; s < structures; ++s) result.view().set(s * size + i, to[s]);
    }
  });
  return result;
}

SplitArray Pair::apply(const SplitArray& amplitude) const {
  SplitArray wave = rule_.harmonics_of(multiplied(rule_.values_of(amplitude), samples_));
  const int stride = grid_.mesh.stride;
  const int structures = static_cast<int>(algebra_.structures.size());
  for (const Extra& extra : extras_) {
    const auto for_each_entry = [&](const auto& visit) {
      vectorised([&] {
        for (int s = 0, at = 0; s < structures; ++s) {
          for (int n = 0; n < components_.bases[s].size; ++n) {
            for (int i = 0; i < stride; i += lane_count, at += lane_count)
              visit(at, s * stride + i, extra.harmonics.view().lanes(at));
          }
        }
      });
    };
    SplitArray values(static_cast<std::size_t>(structures) * stride);
    for_each_entry([&](int at, int place, const ComplexLanes& harmonic) {
      values.view().set(place, values.view().lanes(place) + harmonic * amplitude.view().lanes(at));
    });
    values = multiplied(values, extra.samples);
    for_each_entry([&](int at, int place, const ComplexLanes& harmonic) {
      wave.view().set(at, wave.view().lanes(at) + harmonic * values.view().lanes(place));
    });
  }
  return wave;
}

Buffer<double> Pair::scales() const {
  const harmonic::Mesh& mesh = grid_.mesh;
  const auto size_of = [](const std::array<Samples, 2>& samples, int at) {
    double product = 1;
    for (const Samples& own : samples)
      product *= std::norm(own[0][at]) + std::norm(own[1][at]) + std::norm(own[2][at]);
    return std::sqrt(product);
  };
  Buffer<double> scales(static_cast<std::size_t>(components_.count) * mesh.stride, 0.0);
  std::vector<double> sizes(extras_.size());
  for (int i = 0; i < static_cast<int>(mesh.nodes.size()); ++i) {
    double mean = 0;
    for (int k = 0; k < rule_.size(); ++k) mean += size_of(samples_, k * mesh.stride + i);
    mean /= rule_.size();
    for (std::size_t e = 0; e < extras_.size(); ++e) sizes[e] = size_of(extras_[e].samples, i);
    for (int at = i; at < static_cast<int>(scales.size()); at += mesh.stride) {
      double sum = mean;
      for (std::size_t e = 0; e < extras_.size(); ++e)
        sum += sizes[e] * std::norm(extras_[e].harmonics[at]);
      scales[at] = std::sqrt(sum * modulus(mesh.nodes[i].weight));
    }
  }
  return scales;
}

Samples mirrored(const Samples& samples, int angles) {
  const int stride = static_cast<int>(samples[0].size()) / angles;
  Samples image = samples;
  for (int part = 0; part < 3; ++part) {
    for (int k = 0; k < angles; ++k) {
      const SplitView<const double> from = samples[part].view() + (angles - 1 - k) * stride;
      const SplitView<double> to = image[part].view() + k * stride;
      for (int i = 0; i < stride; ++i) to.set(i, from[i] * (part == 1 ? -1.0 : 1.0));
    }
  }
  return image;
}

}  // namespace secondsheet::quarks
