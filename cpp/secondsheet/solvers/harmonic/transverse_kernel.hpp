// The exchange of a vector in the Landau gauge, for a scalar kernel h(l²):
//   ∫ d⁴k/π² h(l²) (l² γ_μ χ γ_μ - l̸ χ l̸).
//
// With l̸ = q̸ - k̸ the second term is four convolutions, which cancel strongly. They are combined
// before any integral over r. With h̃_n = 2h_n/(n + 1), what is left for the degree n is
//   (R² + r²) h̃_n - Rr ((n + 2) h̃_(n+1) + n h̃_(n-1))/(n + 1)  and  Rr (h̃_(n-1) - h̃_(n+1))
// from the same degree, and R² h̃_(n±2) - 2Rr h̃_(n±1) + r² h̃_n from the degrees n ± 2.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "secondsheet/solvers/harmonic/mesh.hpp"

namespace secondsheet::harmonic {

enum TransverseFamily : std::uint8_t { plain, difference, from_above, from_below };
inline constexpr int transverse_families = 4;
/// The degree that each function starts from, less the one that it leads to.
inline constexpr std::array<int, transverse_families> degree_offsets{0, 0, 2, -2};

/// Two unit vectors lead to the degree n by way of a `middle` one. They go with this function,
/// and with this factor on the `difference` too if they start from n.
inline TransverseFamily family_between(int n, int start) {
  return start == n ? plain : start > n ? from_above : from_below;
}
inline double difference_factor(int n, int middle) { return (middle > n ? n : -n - 2.0) / (n + 1); }

/// Its `harmonics` for one outer radius are the four functions of each degree in turn. The `scalar`
/// kernel must outlive it.
std::unique_ptr<const Kernel> transverse_functions(const Kernel& scalar);

/// The constant matrices that go with those four functions.
struct TransverseMixing {
  /// `sides` multiply by the unit vector q̸/|q| from the left and from the right, on all the
  /// `structures`, and `traces` are their eigenvalues under γ_μ χ γ_μ. The `components` may leave
  /// out the last structures.
  TransverseMixing(const Components& components, const std::vector<Structure>& structures,
                   const std::array<std::vector<Monomial>, 2>& sides,
                   const std::vector<double>& traces);

  struct Entry {
    int row;     ///< among the `rows` of its degree
    int column;  ///< a component
    double factor;
  };
  struct Degree {
    std::vector<int> rows;  ///< its components
    std::array<std::vector<Entry>, 4> entries;
  };
  std::vector<Degree> degrees;
  int count;
};

/// The four functions, from the nodes of a mesh to some outer radii, with the weights r³ dr.
class TransverseKernel {
 public:
  TransverseKernel() = default;

  /// The `outer` nodes have no weights, and their top degrees do not rise. Outer radii past the
  /// `plateau` are given less than the full `depth`.
  TransverseKernel(const Kernel& kernel, double strength, const Mesh& mesh,
                   const std::vector<Mesh::Node>& outer, double depth, double plateau);

  /// The image of a vector on the mesh, as [component][outer radius] in whole lanes.
  [[nodiscard]] SplitArray apply(const TransverseMixing& mixing, const SplitArray& x) const;

  [[nodiscard]] std::size_t bytes() const;

 private:
  /// [inner node][outer radius], with no imaginary parts if all is real.
  struct Table {
    int inner;
    int width;
    Buffer<double> re;
    Buffer<double> im;
  };
  void add(int outer, int top, SplitView<const double> values, int width, int first, int count,
           const Mesh& mesh, const int* places);

  bool real_ = true;
  double strength_ = 0;
  int stride_ = 0;
  std::vector<std::array<Table, 4>> tables_;  ///< by degree
};

}  // namespace secondsheet::harmonic
