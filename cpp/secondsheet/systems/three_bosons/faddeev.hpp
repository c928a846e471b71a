// The operator of Γ(q) = ∫ d⁴k/π² f(s_k) Γ(k) / ((k² + 1)((P - q - k)² + 1)), on one grid.
//
// A vector has the O(4) harmonics of Γ on the real radial axis, and then its values at the shell
// nodes. It is scaled so that its length measures what matters.
#pragma once

#include "secondsheet/numerics/arnoldi.hpp"
#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"
#include "secondsheet/systems/three_bosons/shells.hpp"

namespace secondsheet::three_bosons {

struct GridSizes {
  double depth;  ///< the grids aim at a relative error exp(-depth)
  int harmonics;
  double
      margin;  ///< the depth that the logarithms of the tail add, which is more for higher states
};

class Faddeev {
 public:
  Faddeev(const Pair& pair, Complex mass, std::vector<ShellNode> shells, GridSizes sizes);

  [[nodiscard]] int size() const { return padded(layout_.size + static_cast<int>(shells_.size())); }
  [[nodiscard]] Operator action() const;

  /// The exchange to the last shell node, and a vector's value at that node.
  [[nodiscard]] SplitArray source() const;
  [[nodiscard]] Complex at_last(const SplitArray& vector) const;
  [[nodiscard]] double last_scale() const { return scales_[layout_.size + shells_.size() - 1]; }

  /// ∫ d⁴k/π² Γ G Γ.
  [[nodiscard]] Complex norm(const SplitArray& vector) const;

  /// The operator's image of a vector at one real |q|, for each cosine.
  [[nodiscard]] std::vector<Complex> image_at(const SplitArray& vector, double radius,
                                              const std::vector<double>& cosines) const;

 private:
  /// G times the harmonics of a vector, with the weights of the nodes.
  [[nodiscard]] SplitArray weighed(const SplitArray& vector) const;
  [[nodiscard]] Complex at_shell(const SplitArray& vector, std::size_t node) const {
    return vector[layout_.size + node] / scales_[layout_.size + node];
  }
  void fill_propagators(const Pair& pair, Complex half, double depth);
  void fill_shells();

  double depth_;
  std::vector<ShellNode> shells_;
  harmonic::Grid grid_;
  harmonic::KernelMatrix kernel_;
  harmonic::Layout layout_;
  std::vector<std::vector<Complex>> propagators_;  // at each radial node, between its harmonics
  std::vector<SplitArray> to_harmonics_;           // the exchange from each shell node
  std::vector<SplitArray> to_shells_;
  std::vector<double> scales_;
};

}  // namespace secondsheet::three_bosons
