// A meson's Bethe-Salpeter equation λΓ = -𝒦[S Γ S] on one grid, at any energy that it serves.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/solvers/eigenstates.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"
#include "secondsheet/systems/quarks/pair.hpp"

namespace secondsheet::quarks {

using Quarks = std::array<std::shared_ptr<const Quark>, 2>;

class Meson;

/// Its overlap is tr ∫ d⁴k/(2π)⁴ Γ̄ χ.
class Ladder : public Discretisation {
 public:
  static constexpr double measure = 1 / (4 * pi * pi * pi);  ///< d⁴k/(2π)⁴ over r³ dr √(1 - z²) dz

  /// `meson` and `needs` must outlive it. The quarks are solved to `tolerance`.
  Ladder(const Meson& meson, const GridNeeds& needs, std::shared_ptr<const GluonGrid> grid,
         int turn, double tolerance);

  /// The `points` are those of the extra nodes in its `needs`.
  void move_to(const Kinematics& kinematics, const std::vector<OnShellPoint>& points = {});

  /// `move_to` in two steps, for poles that are no nodes. The quarks serve every wave on this grid.
  [[nodiscard]] std::array<Samples, 2> quarks_at(const Kinematics& kinematics);
  void take(std::array<Samples, 2> quarks);

  /// Scales the vectors for a Γ that tends to a constant past this radius, until it is moved again.
  void level_off(double radius);

  [[nodiscard]] const harmonic::Components& components() const { return pair_.components(); }
  /// A vector is an amplitude Γ times these.
  [[nodiscard]] const Buffer<double>& scales() const { return scales_; }
  [[nodiscard]] SplitArray amplitude_of(const SplitArray& vector) const;
  /// χ = S Γ S, and -𝒦[χ].
  [[nodiscard]] SplitArray wave_of(const SplitArray& amplitude) const {
    return pair_.apply(amplitude);
  }
  [[nodiscard]] SplitArray force_on(const SplitArray& wave) const;

  /// The parts of a state's overlap with itself that have the orbitals 0, 1, and so on.
  [[nodiscard]] std::vector<Complex> by_orbital(const Eigenstate& state) const;
  /// That overlap at a real mass, with Γ̄ the conjugate of Γ, so that it has no free phase.
  [[nodiscard]] double signed_overlap(const Eigenstate& state) const;

  [[nodiscard]] int size() const override { return static_cast<int>(scales_.size()); }
  [[nodiscard]] Operator action() const override;
  [[nodiscard]] SplitArray dual(const SplitArray& vector) const override;
  /// By degree, from the least that every grid has.
  [[nodiscard]] std::vector<double> by_harmonic(const SplitArray& dual,
                                                const SplitArray& vector) const override;
  [[nodiscard]] Spectrum spectrum(int count) const override;
  /// The first constant structure that its C allows, with tr T†T = 4, as the source of the vertex.
  [[nodiscard]] Sources sources(const Request& request) const override;
  /// An eigenfunction as [angle][structure], with 3 |tr ∫ Γ̄ χ| = 1.
  [[nodiscard]] Readings amplitudes(const Request& request, const Point& point,
                                    double tolerance) const override;
  [[nodiscard]] std::any to_seed(const SplitArray& vector) const override;
  [[nodiscard]] std::optional<SplitArray> from_seed(const std::any& seed) const override;

  /// The relative errors of the quarks, and of a state's vector.
  [[nodiscard]] double quark_noise() const { return lines_[0]->noise() + lines_[1]->noise(); }
  [[nodiscard]] double vector_noise(const Eigenstate& state) const {
    return state.impurity() + quark_noise();
  }

  /// The factor between a renormalised Γ and a bare one.
  [[nodiscard]] double z2() const { return std::sqrt(lines_[0]->z2() * lines_[1]->z2()); }

  /// The renormalised -𝒦[S Γ S] of a vector at each (|q|, z), as [point][structure], for structures
  /// with tr T†T = 4.
  [[nodiscard]] std::vector<Complex> image(const SplitArray& vector,
                                           const std::vector<std::array<double, 2>>& points) const;

  /// tr ∫ d⁴k/(2π)⁴ T χ, for the constant matrix T of a structure with l = 0 and tr T†T = 4.
  [[nodiscard]] Complex projection(const Eigenstate& state, int structure) const;

  /// The factors of the structures in the renormalised Γ, as [point][structure], at each (|q|, z).
  /// Their `norm` is 1/`weight` in modulus, and they have the relative `noise`. At a real mass the
  /// first large one is positive.
  [[nodiscard]] std::vector<Reading> amplitude(const Eigenstate& state, double weight, double noise,
                                               std::vector<std::array<double, 2>> points) const;

 private:
  [[nodiscard]] Complex coupling() const;
  void rescale(Buffer<double> scales);
  /// The layout of a seed, and `visit(place in the seed, place in a vector)` for all its entries.
  [[nodiscard]] harmonic::Layout seed_layout() const;
  template <class Visit>
  void for_each_place(const harmonic::Layout& layout, const Visit& visit) const;

  const Interaction& interaction_;
  const GridNeeds& needs_;
  std::shared_ptr<const GluonGrid> grid_;
  double colour_;
  double tolerance_;
  double furthest_ = infinity;
  std::array<std::shared_ptr<const Continued>, 2> continued_;
  std::array<std::shared_ptr<Line>, 2> lines_;
  Pair pair_;
  harmonic::TransverseMixing mixing_;
  Buffer<double> scales_;
  Buffer<double> inverse_scales_;
};

}  // namespace secondsheet::quarks
