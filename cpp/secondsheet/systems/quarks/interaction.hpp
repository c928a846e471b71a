// The kernel of rainbow-ladder QCD in the Landau gauge, in GeV:
//   𝒦[χ](q) = (4/3) ∫ d⁴k/(2π)⁴ 𝒢(l²) (δ_μν - l_μ l_ν/l²) γ_μ χ(k) γ_ν.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet::quarks {

struct Renormalisation {
  double point;     ///< the momentum at which A = 1 and M is the quark's mass
  bool z2_squared;  ///< whether the kernel of the renormalised quark carries Z₂²
};

struct Interaction {
  /// 𝒢/l² is `factor` times the kernel. If it is `without_singularities`, the quark's self-energy
  /// is entire too. Throws std::invalid_argument unless 𝒢 falls as 1/l⁴.
  Interaction(std::shared_ptr<const Kernel> over_l_squared, double factor,
              bool without_singularities, std::optional<Renormalisation> scheme);

  /// The factor on 𝒦 between bare quarks with these Z₂.
  [[nodiscard]] Complex coupling(Complex z2_product) const {
    return renormalisation && !renormalisation->z2_squared ? 1.0 / z2_product : 1.0;
  }

  /// The same kernel, with grids that also serve a quark which the `other` dresses.
  void serve(std::shared_ptr<const Interaction> other);

  /// What keeps a path near the real axis, as the subject of a sentence.
  [[nodiscard]] std::string singularities() const;

  std::shared_ptr<const Kernel> kernel;
  double strength;  ///< on ∫ d⁴k/π² of the kernel
  bool entire;
  std::optional<Renormalisation> renormalisation;
  Outline infrared;  ///< without the massless pole and the cutoff
  double range;      ///< of the infrared part
  double widest;     ///< the largest range among this and the `others`
  double plateau;    ///< a loop has the share (plateau/r)² from beyond r
  std::vector<std::shared_ptr<const Interaction>> others;  ///< those that it serves
};

}  // namespace secondsheet::quarks
