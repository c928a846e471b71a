// A quark and an antiquark in one J^PC, in GeV, so that √t = iM/2.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/quarks/ladder.hpp"

namespace secondsheet::quarks {

class Meson : public Solvable {
 public:
  /// A `conjugation` of ±1 needs one quark twice, and no `partition`; 0 keeps both signs. Without
  /// a `ladder` of its own, the quarks have equal interactions. The ladder has the factor `colour`,
  /// which is 1/2 for a diquark of the opposite parity.
  Meson(Quarks quarks, int j, int parity, int conjugation, std::optional<double> partition,
        const Interaction* ladder = nullptr, double colour = 1);

  /// That of the ladder, which serves those of the quarks.
  [[nodiscard]] const Interaction& interaction() const { return interaction_; }
  [[nodiscard]] double colour() const { return colour_; }
  [[nodiscard]] int j() const { return j_; }
  [[nodiscard]] int parity() const { return parity_; }

  [[nodiscard]] const Quarks& quarks() const { return quarks_; }
  [[nodiscard]] const Algebra& algebra() const { return algebra_; }

  /// The first quark's share of the total momentum.
  [[nodiscard]] double partition() const;

  /// About the Im √t at which the first pole meets a real path. It is the better known, the nearer
  /// `height` is to it.
  [[nodiscard]] double threshold(double height) const;

  /// The Im √t up to which eigenvalues can be had.
  [[nodiscard]] double reach() const;

  /// Whether a path can bend round the poles.
  [[nodiscard]] bool is_continued() const;

  /// The nearest poles of each quark, as well as they are known.
  [[nodiscard]] PropagatorPair poles() const;

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override;

  /// The inverse eigenvalues, or an eigenfunction as [angle][structure], with 3 |tr ∫ Γ̄ χ| = 1.
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

  /// For √t in the upper right quadrant. Throws Inaccessible if that is out of reach.
  [[nodiscard]] GridNeeds needs(Complex sqrt_t, const Request& request) const;

  /// The needs of any √t on the imaginary axis up to i `height`, which is below the threshold.
  [[nodiscard]] GridNeeds needs_up_to(double height) const;

  /// The needs of a real path, at a √t below the threshold.
  [[nodiscard]] GridNeeds needs_on_axis(Complex sqrt_t) const;

  [[nodiscard]] Kinematics kinematics(const GridNeeds& needs, Complex sqrt_t) const;

 private:
  class AtEnergy;

  [[nodiscard]] std::array<double, 2> shares() const;
  [[nodiscard]] GridNeeds needs_from(PropagatorPair poles, Complex sqrt_t) const;
  [[nodiscard]] GridNeeds continued_needs(Complex sqrt_t) const;
  [[nodiscard]] bool needs_continuation(double height) const;
  [[nodiscard]] std::vector<OnShellPoint> on_shell(const Kinematics& kinematics, int turn) const;

  Quarks quarks_;
  Interaction interaction_;
  double colour_;
  int j_;
  int parity_;
  Algebra algebra_;
  std::optional<double> partition_;
  mutable Cache grids_{64};
};

}  // namespace secondsheet::quarks
