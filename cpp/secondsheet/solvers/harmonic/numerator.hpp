// The numerator of G, a matrix of polynomials in r, z and √(1 - z²). In harmonics it is banded.
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"

namespace secondsheet::harmonic {

class Numerator {
 public:
  /// factor · r^radial, from one harmonic of a structure to another.
  struct Entry {
    int row;
    int row_index;
    int radial;
    int column;
    int column_index;
    Complex factor;
    int channel = -1;  ///< as in `Monomial`
  };
  /// Its entries, of which some lead past the end of the bases.
  static std::vector<Entry> project(const std::vector<Monomial>& monomials,
                                    const std::vector<Basis>& bases) {
    return project(monomials, bases, bases);
  }

  /// The same for a matrix that leads from the structures of `bases` to those of `images`.
  static std::vector<Entry> project(const std::vector<Monomial>& monomials,
                                    const std::vector<Basis>& bases,
                                    const std::vector<Basis>& images);

  /// `layout` must outlive it.
  Numerator(const std::vector<Monomial>& monomials, const std::vector<Basis>& bases,
            const Layout& layout);

  /// The layout of its products, which have a few more harmonics.
  [[nodiscard]] const Layout& wide() const { return wide_; }

  [[nodiscard]] SplitArray times(const Grid& grid, SplitView<const double> x) const;

  /// About its norm at this |r|.
  [[nodiscard]] double size_at(double radius) const {
    return sizes_[0] + radius * (sizes_[1] + radius * sizes_[2]);
  }

 private:
  static Layout widen(const Layout& layout, const std::vector<Entry>& entries);

  int structures_;
  const Layout& layout_;
  std::vector<Entry> entries_;
  Layout wide_;
  std::array<double, 3> sizes_{};
};

}  // namespace secondsheet::harmonic
