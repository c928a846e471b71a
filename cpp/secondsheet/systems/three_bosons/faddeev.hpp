// The operator of Γ(q) = ∫ d⁴k/π² f(s_k) Γ(k) / ((k² + 1)((P - q - k)² + 1)), on one grid.
//
// A vector has the O(4) harmonics of Γ on the real radial axis, and then its values at the shell
// nodes. It is scaled so that its length measures what matters.
#pragma once

#include "secondsheet/solvers/discretisation.hpp"
#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"
#include "secondsheet/systems/three_bosons/shells.hpp"

namespace secondsheet::three_bosons {

struct GridSizes {
  double depth;  ///< the grids aim at a relative error exp(-depth)
  int harmonics;
  /// The depth that the logarithms of the tail add, which is more for higher states.
  double margin;
};

/// A particle and the dimer on shell.
struct Incoming {
  ShellNode node;
  double factor;  ///< from the exchange to f
  Complex sheet_weight;
};

class Faddeev : public Discretisation {
 public:
  /// `direction` is the sign of z in its amplitudes. The `incoming` state is one more shell node.
  Faddeev(const Pair& pair, Complex mass, std::vector<ShellNode> shells, GridSizes sizes,
          double direction, std::optional<Incoming> incoming);

  [[nodiscard]] int size() const override {
    return padded(layout_.size + static_cast<int>(shells_.size()));
  }
  [[nodiscard]] Operator action() const override;
  /// The overlap is ∫ d⁴k/π² Γ G Γ.
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override;
  [[nodiscard]] std::vector<double> by_harmonic(const SplitArray& dual,
                                                const SplitArray& vector) const override;
  [[nodiscard]] Spectrum spectrum(int /*count*/) const override {
    return {1, 1e-6, false, std::exp(-0.5 * depth_)};
  }
  /// An eigenfunction, with ∫ d⁴k/(2π)⁴ Γ G Γ = 1.
  [[nodiscard]] Readings amplitudes(const Request& request, const Point& point,
                                    double tolerance) const override;
  [[nodiscard]] Sources sources(const Request& request) const override;

 private:
  /// The operator's image of a vector at one real |q|, for each cosine.
  [[nodiscard]] std::vector<Complex> image_at(const SplitArray& vector, double radius,
                                              const std::vector<double>& cosines) const;
  /// G times the harmonics of a vector, with the weights of the nodes.
  [[nodiscard]] SplitArray weighed(const SplitArray& vector) const;
  [[nodiscard]] Complex at_shell(const SplitArray& vector, std::size_t node) const {
    return vector[layout_.size + node] / scales_[layout_.size + node];
  }
  void fill_propagators(const Pair& pair, Complex half, double depth);
  void fill_shells();

  double depth_;
  double direction_;
  std::optional<Incoming> incoming_;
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
