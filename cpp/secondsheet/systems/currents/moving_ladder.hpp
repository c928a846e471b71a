// The ladder Γ = source - 𝒦[S(k + a) Γ S(k + b)] between two quarks of a frame.
#pragma once

#include "secondsheet/solvers/discretisation.hpp"
#include "secondsheet/systems/currents/frame.hpp"

namespace secondsheet::currents {

/// The harmonics of a Γ, shell by shell, as [row][structure][radius].
struct Amplitude {
  const Shapes* shapes;
  SplitArray harmonics;
  double noise = 0;  ///< relative

  /// At the points of one shell.
  [[nodiscard]] Packed values(const Shell& shell) const;

  /// With its γ's in reverse order and e₃ reflected. It joins the mirror images of b and a.
  [[nodiscard]] Amplitude mirrored(const Frame& frame) const;
};

/// The constant matrix that leads an amplitude.
struct Lead {
  Family family;
  Shift polarisation = {};  ///< if that lies in the plane
};

/// Its overlap is tr ∫ d⁴k/(2π)⁴ Γ̄ χ, where Γ̄ has the γ's of Γ in reverse order.
class MovingLadder : public Discretisation {
 public:
  /// Between these two of the frame's lines, with `colour` times the kernel of a meson.
  MovingLadder(Frame& frame, std::array<int, 2> lines, const quarks::Interaction& interaction,
               double colour, Lead lead);

  /// The solution whose source is the lead.
  [[nodiscard]] Amplitude vertex() const;

  /// The meson whose mass the two shifts have, with 3 tr ∫ Γ̄ (∂G/∂P_μ) Γ = 2P_μ. Its overlap with
  /// the lead is i times a positive number. Throws Inaccessible if its norm is negative.
  [[nodiscard]] Amplitude meson() const;

  [[nodiscard]] int size() const override { return static_cast<int>(scales_.size()); }
  [[nodiscard]] Operator action() const override;
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override {
    return weighted(vector, frame_.quark(lines_[0]));
  }
  [[nodiscard]] double cost() const override;
  /// The lead, as the source of the vertex.
  [[nodiscard]] Sources sources(const Request& request) const override;

 private:
  void wave(std::size_t shell, const SplitArray& vector, const MovingQuark& left,
            Packed& harmonics) const;
  [[nodiscard]] SplitArray weighted(const SplitArray& vector, const MovingQuark& left) const;
  [[nodiscard]] Amplitude amplitude_of(SplitArray vector, double noise) const;
  [[nodiscard]] double tolerance() const;
  /// `visit(entry of a shell's harmonics, place in a vector, place in one of the kernel's)`.
  template <class Visit>
  void for_each_harmonic(const Shell& shell, const Visit& visit) const;

  const Frame& frame_;
  std::array<int, 2> lines_;
  Lead lead_;
  const Shapes& shapes_;
  std::shared_ptr<const PlaneHarmonics> harmonics_;
  const harmonic::TransverseKernel& kernel_;
  double coupling_;
  Buffer<double> scales_;  ///< a vector is an amplitude times these
  Buffer<double> inverse_scales_;
};

}  // namespace secondsheet::currents
