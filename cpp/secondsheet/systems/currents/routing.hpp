// The quarks of a loop have the momenta k + a, with real k and complex shifts a in the plane of e₃
// and e₄. The integral exists while each |Im a| is below the real part of its quark's first pole.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::currents {

using QuarkPointer = std::shared_ptr<const quarks::Quark>;

struct Shift {
  Complex along_3;
  Complex along_4;

  Shift operator+(const Shift& b) const { return {along_3 + b.along_3, along_4 + b.along_4}; }
  Shift operator-(const Shift& b) const { return {along_3 - b.along_3, along_4 - b.along_4}; }
  Shift operator*(Complex factor) const { return {along_3 * factor, along_4 * factor}; }
  [[nodiscard]] Complex dot(const Shift& b) const {
    return along_3 * b.along_3 + along_4 * b.along_4;
  }
  /// Turned by a right angle.
  [[nodiscard]] Shift normal() const { return {along_4, -along_3}; }
  [[nodiscard]] double offset() const { return std::hypot(along_3.real(), along_4.real()); }
  [[nodiscard]] double height() const { return std::hypot(along_3.imag(), along_4.imag()); }
};

struct RoutedQuark {
  /// How far its poles are from the integral, in ranges of its kernel.
  [[nodiscard]] double clearance() const {
    return (lightest_mass(poles) - shift.height()) / quark->interaction->range;
  }

  QuarkPointer quark;
  Shift shift;
  Propagator poles = {};
};

/// Shifts a, b and c for which (a - b)², (b - c)² and (c - a)² are these. If the last two are
/// equal, a - b lies along e₃ and c on e₄. Otherwise the side with the largest square lies along
/// e₃.
std::array<Shift, 3> triangle_of(const std::array<Complex, 3>& squares);

/// Moves all shifts alike, to centre their real parts and keep them furthest from the poles, and
/// then by `detour`. Shifts that are `mirrored` in e₃ stay so, but for that.
std::vector<RoutedQuark> routed(std::vector<RoutedQuark> lines, bool mirrored, Shift detour = {});

}  // namespace secondsheet::currents
