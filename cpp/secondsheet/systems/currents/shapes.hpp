// The Dirac structures of an amplitude whose external momenta lie in the plane of e₃ and e₄.
//
// With n the direction of the loop momentum across that plane, they are {1, γ₄, γ₃, γ₄γ₃} times a
// few shapes of n. They are orthonormal in the mean of tr T†T'/4 over n, and T† is T with its γ's
// in reverse order.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"

namespace secondsheet::currents {

/// What leads an amplitude: γ·e with e in the plane, γ₅, γ₁ or γ₂.
enum class Family : std::uint8_t { in_plane, pseudoscalar, along_1, along_2 };

inline constexpr int per_shape = 4;
inline constexpr int max_structures = 16;
/// The places of γ₄ and γ₃ times the first shape, and the bits that say which a structure has.
inline constexpr int with_4 = 1;
inline constexpr int with_3 = 2;

struct Shapes {
  static const Shapes& of(Family family);

  [[nodiscard]] int count() const { return per_shape * static_cast<int>(turns.size()); }
  [[nodiscard]] int turns_of(int structure) const { return turns[structure / per_shape]; }

  /// One entry of the product with γ₄, γ₃ or n̸, which are the generators 0, 1 and 2.
  struct Product {
    int column;
    int generator;
    double factor;
  };
  /// A real sum of the 16 products of γ's, whose index has a bit for each γ.
  using Element = std::array<double, 16>;

  Family family;
  std::vector<int> turns;  ///< of each shape: it varies as cos mψ with the angle of n
  /// From the left and from the right, row by row.
  std::array<std::vector<std::vector<Product>>, 2> sides;
  std::vector<double> traces;                  ///< the eigenvalues of γ_μ T γ_μ
  std::vector<double> reversals;               ///< T† over T
  std::vector<std::vector<Element>> elements;  ///< [structure][angle of n]
};

/// One of the traces tr T T' T'' whose mean over n does not vanish.
struct Triple {
  std::array<int, 3> structures;
  double trace;
};
std::vector<Triple> triples(const std::array<const Shapes*, 3>& legs);

/// The harmonics φ_nl(z) P_l^m(y) of a family, as the gluon's kernel sees them.
class PlaneHarmonics {
 public:
  /// Made once for each degree.
  static std::shared_ptr<const PlaneHarmonics> of(Family family, int top);
  PlaneHarmonics(const Shapes& shapes, int top);

  /// The component with n = l, which those of higher n follow; -1 if l < m.
  [[nodiscard]] int start(int l, int structure) const { return starts_[l][structure]; }
  [[nodiscard]] const harmonic::TransverseMixing& mixing() const { return *mixing_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  std::vector<std::vector<int>> starts_;
  std::unique_ptr<harmonic::TransverseMixing> mixing_;
};

}  // namespace secondsheet::currents
