// A quark's bare propagator at very many complex momenta, short of its poles.
//
// The quark is solved once, at p = q + i shift e₄. Each p² with |Im p| up to that shift is one real
// q, and A and B are smooth there, even where S is nearly singular.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::quarks {

class PropagatorTable {
 public:
  /// It aims at a relative error exp(-depth).
  PropagatorTable(const Quark& quark, double shift, double depth);

  [[nodiscard]] Sigma at(Complex p_squared) const { return evaluate(p_squared, nullptr); }
  /// The same, with the derivative by p².
  [[nodiscard]] Sigma at(Complex p_squared, Sigma& slope) const {
    return evaluate(p_squared, &slope);
  }

  [[nodiscard]] double z2() const { return z2_; }
  /// The relative error from iteration, and from any depth that could not be afforded.
  [[nodiscard]] double noise() const { return noise_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  /// A and B between two radii, as series in U_n(z).
  struct Annulus {
    harmonic::Panel panel;
    double end;
    int degrees;
    std::vector<double> nodes;
    std::vector<double> weights;       ///< barycentric
    std::vector<double> coefficients;  ///< [degree][node][Re A, Im A, Re B, Im B]
  };
  [[nodiscard]] Annulus tabulate(const harmonic::Panel& panel, const GluonGrid& grid,
                                 const Samples& samples) const;
  [[nodiscard]] Sigma evaluate(Complex p_squared, Sigma* slope) const;

  std::shared_ptr<const Continued> closed_form_;
  std::vector<Annulus> annuli_;
  double shift_;
  double z2_ = 1;
  double noise_ = 0;
};

/// Keeps the tables of a few shifts and depths, so that nearby momenta share them.
class PropagatorTables {
 public:
  /// One that serves |Im p| up to `height`, which is short of the quark's poles.
  [[nodiscard]] std::shared_ptr<const PropagatorTable> serving(
      const std::shared_ptr<const Quark>& quark, double height, double depth) const;

 private:
  mutable std::mutex mutex_;
  mutable std::vector<std::shared_ptr<const Quark>> quarks_;
  mutable Cache known_{32};
};

}  // namespace secondsheet::quarks
