#include "secondsheet/systems/currents/moving_ladder.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/driven.hpp"

namespace secondsheet::currents {
namespace {

constexpr double cost_of_entry = 100;
constexpr double residual_share = 0.03;  // a residual shows up to seven times in a triangle

double size_at(const Packed& propagator, int point, int lane) {
  double sum = 0;
  for (int part = 0; part < propagator_parts; ++part)
    sum += std::norm(propagator.get(point * propagator_parts + part, lane));
  return sum;
}

}  // namespace

Packed Amplitude::values(const Shell& shell) const {
  Packed own;
  Packed found;
  own.reset(static_cast<std::size_t>(shell.rows()) * shapes->count());
  const SplitView<const double> from =
      harmonics.view() + shell.start * shapes->count() * lane_count;
  for (std::size_t i = 0; i < own.size(); ++i) own.set(i, from.lanes(i * lane_count));
  shell.synthesise(*shapes, own, found);
  return found;
}

Amplitude Amplitude::mirrored(const Frame& frame) const {
  Amplitude image = *this;
  const SplitView<double> own = image.harmonics.view();
  int at = 0;
  for (const Shell& shell : frame.shells()) {
    for (int l = 0; l <= shell.top; ++l) {
      for (int entry = 0; entry < (shell.top + 1 - l) * shapes->count(); ++entry) {
        const int s = entry % shapes->count();
        const bool odd = (l + shapes->turns_of(s) + s / with_3) % 2 == 1;
        own.set(at, own.lanes(at) * broadcast(shapes->reversals[s] * (odd ? -1 : 1)));
        at += lane_count;
      }
    }
  }
  return image;
}

MovingLadder::MovingLadder(Frame& frame, std::array<int, 2> lines,
                           const quarks::Interaction& interaction, double colour, Lead lead)
    : frame_(frame),
      lines_(lines),
      lead_(lead),
      shapes_(Shapes::of(lead.family)),
      harmonics_(PlaneHarmonics::of(lead.family, frame.top())),
      kernel_(frame.kernel(interaction)),
      coupling_(
          -colour *
          interaction.coupling(frame.table(lines[0]).z2() * frame.table(lines[1]).z2()).real()),
      scales_(static_cast<std::size_t>(frame.rows()) * shapes_.count() * lane_count) {
  auto place = scales_.begin();
  for (std::size_t i = 0; i < frame.shells().size(); ++i) {
    const Shell& shell = frame.shells()[i];
    std::array<double, lane_count> own{};
    for (int lane = 0; lane < lane_count; ++lane) {
      for (int point = 0; point < shell.points(); ++point) {
        own[lane] += shell.directions()[point].weight *
                     std::sqrt(size_at(frame.quark(lines[0])[i], point, lane) *
                               size_at(frame.quark(lines[1])[i], point, lane));
      }
      own[lane] = std::sqrt(own[lane] * frame.weights(shell)[lane]) *
                  quarks::levelling(frame.radius(shell, lane), frame.plan().scale);
    }
    for (int entry = 0; entry < shell.rows() * shapes_.count(); ++entry)
      place = std::copy(own.begin(), own.end(), place);
  }
  inverse_scales_ = scales_;
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
}

template <class Visit>
void MovingLadder::for_each_harmonic(const Shell& shell, const Visit& visit) const {
  const int count = shapes_.count();
  const int stride = frame_.plan().mesh.stride;
  vectorised([&] {
    for (int l = 0; l <= shell.top; ++l) {
      for (int s = 0; s < count && shapes_.turns_of(s) <= l; ++s) {
        int entry = shell.row(l, l) * count + s;
        int spread = harmonics_->start(l, s) * stride + shell.node;
        for (int n = l; n <= shell.top; ++n, entry += count, spread += stride)
          visit(entry, (shell.start * count + entry) * lane_count, spread);
      }
    }
  });
}

void MovingLadder::wave(std::size_t shell, const SplitArray& vector, const MovingQuark& left,
                        Packed& harmonics) const {
  check_interrupt();
  const Shell& own = frame_.shells()[shell];
  harmonics.reset(static_cast<std::size_t>(own.rows()) * shapes_.count());
  for_each_harmonic(own, [&](int entry, int at, int /*spread*/) {
    harmonics.set(entry, vector.view().lanes(at) * load(&inverse_scales_[at]));
  });
  Packed values;
  own.synthesise(shapes_, harmonics, values);
  propagate(shapes_, 0, left[shell], values);
  propagate(shapes_, 1, frame_.quark(lines_[1])[shell], values);
  own.analyse(shapes_, values, harmonics);
}

Operator MovingLadder::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    const std::vector<Shell>& shells = frame_.shells();
    SplitArray all(static_cast<std::size_t>(harmonics_->mixing().count) *
                   frame_.plan().mesh.stride);
    Packed own;
    for (std::size_t i = 0; i < shells.size(); ++i) {
      wave(i, x, frame_.quark(lines_[0]), own);
      for_each_harmonic(shells[i], [&](int entry, int /*at*/, int spread) {
        all.view().set(spread, own[entry]);
      });
    }
    all = kernel_.apply(harmonics_->mixing(), all);
    y.reset(x.size());
    for (const Shell& shell : shells) {
      for_each_harmonic(shell, [&](int /*entry*/, int at, int spread) {
        y.view().set(at, all.view().lanes(spread) * (load(&scales_[at]) * broadcast(coupling_)));
      });
    }
  };
}

SplitArray MovingLadder::weighted(const SplitArray& vector, const MovingQuark& left) const {
  SplitArray image(vector.size());
  Packed own;
  for (std::size_t i = 0; i < frame_.shells().size(); ++i) {
    wave(i, vector, left, own);
    const Lanes weights = frame_.weights(frame_.shells()[i]) * broadcast(4.0);  // tr 1
    for_each_harmonic(frame_.shells()[i], [&](int entry, int at, int /*spread*/) {
      image.view().set(at, own[entry] * (weights * load(&inverse_scales_[at])));
    });
  }
  return image;
}

// So that the steps of a solve stay within the memory.
double MovingLadder::cost() const { return cost_of_entry * size(); }

Sources MovingLadder::sources(const Request& /*request*/) const {
  std::array<Complex, per_shape> factors{1.0};
  if (lead_.family == Family::in_plane)
    factors = {0.0, lead_.polarisation.along_4, lead_.polarisation.along_3};
  SplitArray source(scales_.size());
  for (const Shell& shell : frame_.shells()) {
    for (int k = 0; k < per_shape * lane_count; ++k) {
      const int at = shell.start * shapes_.count() * lane_count + k;
      source.set(at, factors[k / lane_count] * std::sqrt(pi) * scales_[at]);  // 1 over φ₀₀ P₀
    }
  }
  return {{}, {}, 1, {}, 0, std::move(source)};
}

double MovingLadder::tolerance() const {
  return std::max(residual_share * std::exp(-frame_.plan().depth), 1e-14);
}

Amplitude MovingLadder::amplitude_of(SplitArray vector, double noise) const {
  return {&shapes_, scaled(std::move(vector), inverse_scales_),
          noise + frame_.table(lines_[0]).noise() + frame_.table(lines_[1]).noise()};
}

Amplitude MovingLadder::vertex() const {
  Solved found = solve_vertex(*this, tolerance());
  return amplitude_of(std::move(found.vector), found.noise);
}

Amplitude MovingLadder::meson() const {
  const SplitArray lead = sources({}).vertex.value_or(SplitArray());
  SplitArray guess = lead;
  for (const Shell& shell : frame_.shells()) {
    for (int k = 0; k < per_shape * lane_count; ++k) {
      const int at = shell.start * shapes_.count() * lane_count + k;
      const double r = frame_.radius(shell, k % lane_count);
      guess.set(at, lead[at] * std::pow(quarks::levelling(r, 0.5 * frame_.plan().scale), 4));
    }
  }
  Solved found = solve_homogeneous(*this, guess, tolerance());
  const Shift momentum =
      frame_.plan().lines[lines_[0]].shift - frame_.plan().lines[lines_[1]].shift;
  const Shift direction{std::conj(momentum.along_3), std::conj(momentum.along_4)};
  const Complex norm =
      1.5 * bilinear(weighted(found.vector, frame_.slope(lines_[0], direction)), found.vector) /
      direction.dot(momentum);
  Complex factor = 1.0 / std::sqrt(norm);
  const Complex leading = factor * bilinear(dual(found.vector), lead);
  if (std::abs(leading.real()) > std::abs(leading.imag()))
    throw Inaccessible("the state has a negative norm, so it is no particle and has no couplings");
  if (leading.imag() < 0) factor = -factor;
  return amplitude_of(combine({std::move(found.vector)}, {factor}), found.noise);
}

}  // namespace secondsheet::currents
