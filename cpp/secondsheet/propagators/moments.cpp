#include "secondsheet/propagators/moments.hpp"

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

// The leading terms, and then the ratios.
SplitArray expand(const PropagatorPole& pole, Complex share, const PathNodes& path, int cut) {
  SplitArray terms = SplitArray::unset(2 * static_cast<std::size_t>(path.count));
  vectorised([&] {
    const int stride = path.count;
    const SplitView<double> target = terms.view();
    const SplitView<const double> nodes = path.radii;
    Parts<double> centre = parts(share), mass = parts(pole.mass), residue = parts(pole.residue);
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < stride; ++i) {
      Expansion expansion = expand_pole(centre, nodes[i], mass);
      target.set(i, expansion.leading * residue);
      target.set(stride + i, expansion.ratio);
    }
  });
  for (int i = 0; path.flips != nullptr && i < path.count; ++i) {
    if ((path.flips[i] >> static_cast<unsigned>(cut) & 1U) == 0) continue;
    const Complex ratio = 1.0 / terms[path.count + i];
    terms.set(i, terms[i] * ratio * ratio);
    terms.set(path.count + i, ratio);
  }
  return terms;
}

}  // namespace

Moments::Moments(const PropagatorPair& propagators, const Kinematics& kinematics,
                 const PathNodes& nodes)
    : sizes(nodes.count, 0.0), ratios(nodes.count, 0.0), count_(nodes.count) {
  std::array<std::vector<SplitArray>, 2> poles;
  for (int particle = 0, cut = 0; particle < (kinematics.even ? 1 : 2); ++particle) {
    for (const PropagatorPole& pole : propagators[particle]) {
      poles[particle].push_back(expand(pole, kinematics.share[particle], nodes, cut++));
    }
  }
  for (const SplitArray& first : poles[0]) {
    for (const SplitArray& second : poles[kinematics.even ? 0 : 1]) {
      add_pair(first, second, nodes.weights);
    }
  }
}

void Moments::add_pair(const SplitArray& first, const SplitArray& second,
                       SplitView<const double> weights) {
  pairs_.push_back(SplitArray::unset(3 * static_cast<std::size_t>(count_)));
  vectorised([&] {
    const int stride = count_;
    const SplitView<double> target = pairs_.back().view();
    const SplitView<const double> one = first.view();
    const SplitView<const double> two = second.view();
    double* const size = sizes.data();
    double* const ratio = ratios.data();
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < stride; ++i) {
      Parts<double> w1 = one[stride + i];
      Parts<double> w2 = two[stride + i];
      Parts<double> term = weights[i] * one[i] * two[i] * reciprocal(Parts<double>{1, 0} + w1 * w2);
      target.set(i, term);
      target.set(stride + i, w1 * -1.0);
      target.set(2 * stride + i, w2);
      size[i] += std::sqrt(term.re * term.re + term.im * term.im);
      const double norm1 = w1.re * w1.re + w1.im * w1.im;
      const double norm2 = w2.re * w2.re + w2.im * w2.im;
      const double norm = norm1 > norm2 ? norm1 : norm2;
      ratio[i] = ratio[i] > norm ? ratio[i] : norm;
    }
  });
}

}  // namespace secondsheet
