// What the three particles are: their propagators, and the force between two of them.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::three_body {

/// The bare propagator of each kind of particle.
struct Propagators {
  std::vector<std::function<quarks::Sigma(Complex)>> at;  ///< as functions of p²
  /// The factor on the force between the other two, when this kind is the spectator.
  std::vector<double> couplings;
  double z2 = 1;  ///< the product of all three
  double noise = 0;
};

/// Its methods may be called from several threads at once.
class Constituents {
 public:
  Constituents() = default;
  Constituents(const Constituents&) = delete;
  Constituents& operator=(const Constituents&) = delete;
  virtual ~Constituents() = default;

  /// Twice the spin of each.
  [[nodiscard]] virtual int two_spin() const = 0;

  /// The name of the unit of their masses.
  [[nodiscard]] virtual const char* unit() const = 0;

  /// The first pole of the lightest, as well as it is known from Im p = `height`.
  [[nodiscard]] virtual Complex first_pole(double height) const = 0;

  /// They serve |Im p| up to `height`, with errors of about exp(-depth).
  [[nodiscard]] virtual Propagators propagators(double height, double depth) const = 0;

  /// The least momentum over which the force changes, and the largest that shapes a bound state.
  [[nodiscard]] virtual std::array<double, 2> ranges() const = 0;

  /// The least momentum past which a part of the force falls faster than 1/l², if that is below
  /// the particles' mass. Such a part holds states of small momenta, however deeply it binds them.
  [[nodiscard]] virtual double narrowest() const { return infinity; }

  /// The factors of ∫ r³ dr between real radii, as [degree][function][inner radius]. Scalars have
  /// one function, and quarks the four of `harmonic::TransverseKernel`.
  virtual void exchange(double outer, const SplitArray& inner, int top,
                        SplitArray& values) const = 0;
};

/// Three scalars of mass 1, with a sum of kernels 16π² c K(l²).
std::shared_ptr<const Constituents> three_scalars(
    std::vector<std::pair<std::shared_ptr<const Kernel>, double>> terms);

/// Three quarks of one interaction. Each is one of the `kinds`, as the `members` say.
std::shared_ptr<const Constituents> three_quarks(
    std::vector<std::shared_ptr<const quarks::Quark>> kinds, std::array<int, 3> members);

}  // namespace secondsheet::three_body
