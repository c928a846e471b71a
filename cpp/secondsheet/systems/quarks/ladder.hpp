// A meson's Bethe-Salpeter equation λΓ = -𝒦[S Γ S] on one stage, at any energy that it serves.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/systems/quarks/pair.hpp"

namespace secondsheet::quarks {

struct State {
  Complex eigenvalue;
  double noise;         ///< of the eigenvalue
  double vector_noise;  ///< relative
  SplitArray wave;      ///< χ
  Complex norm;         ///< tr ∫ d⁴k/(2π)⁴ Γ̄ χ
};

using Quarks = std::array<std::shared_ptr<const Quark>, 2>;

class Ladder {
 public:
  /// `quarks`, `algebra` and `design` must outlive it. The quarks are solved to `tolerance`.
  Ladder(const Quarks& quarks, const Algebra& algebra, const Design& design,
         std::shared_ptr<const Stage> stage, int turn, double tolerance);

  /// The `points` are those of the design's extra nodes.
  void move_to(const Kinematics& kinematics, const std::vector<OnShellPoint>& points = {});

  /// The first states, to a relative `residual`. With `follow`, it starts from the last ones.
  [[nodiscard]] std::vector<State> states(int count, Ranking ranking, double residual, bool follow);

  /// tr ∫ d⁴k/(2π)⁴ T χ, for the constant matrix T of a structure with l = 0 and tr T†T = 4.
  [[nodiscard]] Complex projection(const State& state, int structure) const;

  /// The factors of the structures in the renormalised Γ, as [point][structure], at each (|q|, z).
  /// Their `norm` is 1/`weight` in modulus, and they have the relative `noise`. At a real mass the
  /// first large one is positive.
  [[nodiscard]] std::vector<Reading> amplitude(const State& state, double weight, double noise,
                                               std::vector<std::array<double, 2>> points) const;

 private:
  [[nodiscard]] std::vector<Complex> image(const State& state,
                                           const std::vector<std::array<double, 2>>& points) const;
  [[nodiscard]] Complex coupling() const;

  const Interaction& interaction_;
  const Design& design_;
  std::shared_ptr<const Stage> stage_;
  double tolerance_;
  double furthest_ = infinity;
  std::array<std::shared_ptr<const Continued>, 2> continued_;
  std::array<std::shared_ptr<Line>, 2> lines_;
  Pair pair_;
  harmonic::TransverseMixing mixing_;
  Buffer<double> scales_;
  SplitArray last_;  ///< the sum of the last amplitudes
  double gap_ = 0;   ///< their least relative distance from another eigenvalue
};

}  // namespace secondsheet::quarks
