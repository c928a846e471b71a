// A ladder kernel 16π² c K(l²), where l is the momentum that is exchanged.
//
// Between the radii R and r, at the angle cos θ = Ω, it is K = Σ_n k_n(R, r) U_n(Ω). A kernel needs
// only its outline and its values. What it does not give in closed form comes by quadrature.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "secondsheet/kernels/outline.hpp"
#include "secondsheet/numerics/estimate.hpp"
#include "secondsheet/numerics/legendre_array.hpp"

namespace secondsheet {

/// The degrees n = first, first + step, ... with a step of 1 or 2.
struct Degrees {
  int first;
  int step;
  int count;

  [[nodiscard]] int at(int index) const { return first + step * index; }
  [[nodiscard]] int top() const { return at(count - 1); }
};

/// Pairs of radii. Four outer ones take turns, each with four inner ones at a time.
struct RadiusPairs {
  std::array<Complex, lane_count> outer;
  SplitView<const double> inner;
  int count;  ///< in whole lanes
  bool real;  ///< whether all are real; the imaginary parts of results may then be left unset

  [[nodiscard]] Complex outer_at(int i) const { return outer[i / lane_count % lane_count]; }
};

/// Its methods may be called from several threads at once.
class Kernel {
 public:
  explicit Kernel(Outline outline) : outline_(std::move(outline)) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  [[nodiscard]] const Outline& outline() const { return outline_; }

  /// Replaces each l² by K(l²).
  virtual void evaluate(std::vector<Complex>& l_squared) const = 0;

  /// Why K is not analytic along the straight line between two l², if it is not. By default it is,
  /// unless the line crosses a cut from a singularity straight away from the origin.
  [[nodiscard]] virtual std::optional<std::string> obstacle(Complex from, Complex to) const;

  /// Throws Inaccessible if there is an obstacle.
  void require_analytic(Complex from, Complex to) const;

  /// k_n(R, r) as [degree][pair], to about exp(-depth).
  virtual void harmonics(const RadiusPairs& pairs, Degrees degrees, double depth,
                         SplitView<double> result) const;

  /// ½ ∫ dy P_l(y) K(start + slope (1 - y)). Where that line runs along a cut, the sign of Im l²
  /// picks the side.
  [[nodiscard]] virtual Estimate partial_wave(int l, Complex start, Complex slope) const;

  /// The same for many lines, to about exp(-depth).
  virtual void partial_waves(int l, const Lines& lines, double depth,
                             SplitView<double> result) const;

  /// What `partial_waves` costs, over that of a simple pole.
  [[nodiscard]] virtual double wave_cost() const { return 60; }

  /// The kernel l² K. Throws std::invalid_argument unless that is a closed form that falls.
  [[nodiscard]] virtual std::shared_ptr<const Kernel> times_l_squared() const;

 private:
  Outline outline_;
};

}  // namespace secondsheet
