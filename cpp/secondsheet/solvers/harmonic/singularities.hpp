// What stands in the way of the radial integral once the angles are expanded in harmonics.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "secondsheet/solvers/equation.hpp"

namespace secondsheet::harmonic {

/// Each harmonic continues through the curves f_±, so only isolated points remain.
struct Singularity {
  enum class Kind {
    branch,    ///< a square root at the end of a propagator cut; a path may go through it
    exchange,  ///< the same for an on-shell kernel, whose harmonics do not fall there
    pole,      ///< both propagators on shell, or the form factor of a separable term
    induced,   ///< in the solution: another one, moved outward by the mass of an exchange
    external,  ///< a branch point of the last kernel, that of an off-shell momentum
    hidden,    ///< a pole on the sheets that only a winding path meets
  };
  Complex at;
  Kind kind;
  int side;      ///< +1 if the path must pass above it, -1 if below
  double depth;  ///< ln of its share of the result
  int cut = -1;  ///< of a propagator's branch point
};

/// The side on which a path belongs, for a point on the cut or between it and the vertical one.
int side_of_crossed(const Cut& cut, Complex point);

struct Singularities {
  /// Those of one channel, for harmonics that start at the degree `lowest`. `radius` is the
  /// off-shell √X at which the solution is wanted, if any. `kernel` is the equation's outline, and
  /// must outlive this.
  Singularities(const Equation& equation, const Outline& kernel, int channel, int lowest,
                std::optional<Complex> radius);

  /// ln of the share of the result that comes from |r| below `size`, for small sizes; 0 otherwise.
  [[nodiscard]] double inner_depth(double size) const;

  /// The factors between successive degrees n at r.
  struct Ratios {
    double solution;  ///< of G₀Ψ: the largest |ratio| of any cut
    double external;  ///< of a kernel that leads to an external momentum
  };
  /// `flips` are those of a route that winds.
  [[nodiscard]] Ratios ratios(Complex r, std::uint64_t flips = 0) const;

  /// Raises `largest` to take in the ratio of cut number `cut`.
  void include(std::size_t cut, Complex ratio, Ratios& largest) const {
    if (cut < propagator_cuts) {
      largest.solution = std::max(largest.solution, modulus(ratio));
    } else {
      include_external(modulus(ratio) * growths[(cut - propagator_cuts) / outline.masses.size()],
                       largest);
    }
  }
  static void include_external(double ratio, Ratios& largest) {
    largest = {std::max(largest.solution, ratio), std::max(largest.external, ratio)};
  }

  /// The factor between successive degrees of the integrand at r, with or without a kernel.
  [[nodiscard]] double rate(Complex r, Ratios there) const {
    return there.solution * std::max(there.external, there.solution * kernel_ratio(r, r));
  }

  /// |ratio| of the kernel between two points of a path.
  [[nodiscard]] double kernel_ratio(Complex first, Complex second) const;

  /// The same for its singularities alone. Above 1, the angular integral has crossed one.
  [[nodiscard]] double pole_ratio(Complex first, Complex second) const;

  const Outline& outline;
  int degree;
  std::vector<Cut> cuts;  ///< those of the propagators first
  std::size_t propagator_cuts;
  std::vector<Singularity> points;
  std::vector<Complex> legs;      ///< the radii of the external momenta
  std::vector<double> growths;    ///< `OnShell::growth` of each
  double relative_energy = 0;     ///< the largest |k₄| of the states on shell
  double beta;                    ///< the range of the kernel
  double binding = infinity;      ///< the least |r| of a pole; it vanishes at threshold
  double inner_scale = infinity;  ///< where the kernel or the propagators begin to fall
  double outer_scale = 0;         ///< beyond which everything falls as a power
  double falloff;                 ///< that of the equation
  /// If it is not 0, the equation is much the same on every octave out to this radius. The grid
  /// then ends where `falloff` allows, counted from there.
  double plateau = 0;

 private:
  void add_primaries(const Channel& channel, const std::vector<Cut>& own, std::size_t propagators);
  void discount_merged(std::size_t ends);
  void add_form_factors(const Equation& equation, int channel);
  void add_images(std::size_t sources);
};

}  // namespace secondsheet::harmonic
