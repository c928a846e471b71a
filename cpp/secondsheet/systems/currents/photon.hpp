// The dressed vertex of a quark and a photon, and the vacuum polarisation, in the photon's rest
// frame.
//
// For both, a point's `sqrt_t` is the real Q², and the values are those of `converge_with_sizes`.
#pragma once

#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::currents {

/// Σ_A, Δ_A and Δ_B of Ball and Chiu, and then the transverse f₁ to f₈. The manual gives the basis.
inline constexpr int vertex_functions = 11;

/// The renormalised vertex at the relative momenta of these lengths and cosines with Q.
class PhotonVertex : public Solvable {
 public:
  PhotonVertex(const std::shared_ptr<const quarks::Quark>& quark,
               std::vector<std::array<double, 2>> places);

  [[nodiscard]] std::size_t value_count(const Request& /*request*/,
                                        const Point& /*point*/) const override {
    return 2 * places_.size() * vertex_functions;
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

 private:
  quarks::Meson transverse_;
  quarks::Meson longitudinal_;
  std::vector<std::array<double, 2>> places_;
};

/// Π(Q²) - Π(0) of one flavour of unit charge.
class Polarisation : public Solvable {
 public:
  explicit Polarisation(const std::shared_ptr<const quarks::Quark>& quark);

  [[nodiscard]] std::size_t value_count(const Request& /*request*/,
                                        const Point& /*point*/) const override {
    return 2;
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

 private:
  quarks::Meson transverse_;
};

}  // namespace secondsheet::currents
