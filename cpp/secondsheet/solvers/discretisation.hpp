// What a system provides. Eigenvalues, driven equations and their errors are written against this.
#pragma once

#include <any>
#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include "secondsheet/numerics/arnoldi.hpp"
#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet {

/// What a search for eigenvalues may take for granted.
struct Spectrum {
  int multiplicity = 1;  ///< how many of the wanted eigenvalues can coincide
  /// One Krylov space sees two eigenvalues as one if they are closer than its residual, so a search
  /// goes on to this one, whatever the tolerance.
  double search_residual = 1e-7;
  /// Whether the dominant state is known to have a large share in the `ground_state_guess`.
  bool nodeless = false;
  double asymmetry = 0;  ///< the relative error of `dual` as a left eigenvector
  double noise = 0;      ///< the relative error of what the operator is made from
};

/// The states on shell. Between two of them f = c born + norm c² ∫ source G (1 - cKG)⁻¹ source.
struct Sources {
  std::vector<SplitArray> vectors;
  std::vector<Estimate> born;  ///< [out][in]
  double norm;
  /// For each, by how much f⁻¹ falls on the way from the first sheet to the one that is wanted.
  std::vector<Complex> sheet_weights;
  /// Below this |c| ‖KG‖, no state that the sources hardly excite can be near its pole.
  double weak = 0;
  /// The source of the vertex, if that is wanted in place of f.
  std::optional<SplitArray> vertex = std::nullopt;
};

/// A further force δK between solutions x, each as a matrix [out][in].
struct Elements {
  std::vector<Complex> between;     ///< ∫ x G δK G x
  std::vector<Complex> from_shell;  ///< ∫ δsource G x; empty if nothing scatters
  std::vector<Complex> born;        ///< likewise
};

/// The operator K G of one wave at one energy, on one grid and basis.
///
/// Its vectors are scaled so that a plain length measures what matters. K and G are symmetric.
class Discretisation {
 public:
  Discretisation() = default;
  Discretisation(const Discretisation&) = delete;
  Discretisation& operator=(const Discretisation&) = delete;
  virtual ~Discretisation() = default;

  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual Operator action() const = 0;

  /// G times a vector a, such that `bilinear` of that and b is the overlap ∫ a G b.
  [[nodiscard]] virtual SplitArray dual(const SplitArray& vector) const = 0;

  /// The size of each harmonic's part of `bilinear`, from which follows what the basis left out.
  /// None if the change between two solves is to tell that alone.
  [[nodiscard]] virtual std::vector<double> by_harmonic(const SplitArray& /*dual*/,
                                                        const SplitArray& /*vector*/) const {
    return {};
  }

  /// The same, summed over the radial nodes. A rule in r leaves an error in proportion to it.
  [[nodiscard]] virtual double by_radius(const SplitArray& dual, const SplitArray& vector) const {
    return absolute_overlap(dual, vector);
  }

  /// For the first `count` eigenvalues.
  [[nodiscard]] virtual Spectrum spectrum(int /*count*/) const { return {}; }

  /// The off-shell functions that the request names, until iteration leaves a relative `tolerance`.
  [[nodiscard]] virtual Readings amplitudes(const Request& /*request*/, const Point& /*point*/,
                                            double /*tolerance*/) const {
    throw std::invalid_argument("this system gives no off-shell functions");
  }

  /// None if nothing scatters, and nothing drives a vertex.
  [[nodiscard]] virtual Sources sources(const Request& /*request*/) const { return {}; }

  /// For one of the `variations` of the request that it was made for.
  [[nodiscard]] virtual Elements elements(const Solvable& /*force*/,
                                          const std::vector<SplitArray>& /*solutions*/) const {
    throw std::invalid_argument("this system takes no variations");
  }

  /// A rough guess, with a share of all that could be dominant instead.
  [[nodiscard]] virtual std::optional<SplitArray> ground_state_guess() const {
    return std::nullopt;
  }

  /// A vector in a form that another grid of the same wave may take, and back.
  [[nodiscard]] virtual std::any to_seed(const SplitArray& /*vector*/) const { return {}; }
  [[nodiscard]] virtual std::optional<SplitArray> from_seed(const std::any& /*seed*/) const {
    return std::nullopt;
  }

  /// The cost of one application of the operator, and of all that it has done so far, in entries of
  /// the kernel. They are 0 if the limits on its size bound them well enough.
  [[nodiscard]] virtual double cost() const { return 0; }
  [[nodiscard]] virtual double work() const { return 0; }
};

/// The finest resolution that may be used. What the user has fixed is used as it is.
struct Limits {
  double depth;
  int harmonics;
  bool fixed_depth = false;
  bool fixed_harmonics = false;
};

/// How to sum harmonics that oscillate and hardly fall.
struct Fading {
  double share;  ///< as in `Resolution`
  int step;      ///< in degree, from one harmonic to the next
  int from = 0;  ///< so many harmonics are summed plainly first
};

/// One wave at one energy and on one sheet, with its path planned.
class Discretiser {
 public:
  Discretiser() = default;
  Discretiser(const Discretiser&) = delete;
  Discretiser& operator=(const Discretiser&) = delete;
  virtual ~Discretiser() = default;

  /// The sizes that are likely just to meet the request.
  [[nodiscard]] virtual Resolution first() const = 0;
  [[nodiscard]] virtual Limits limits() const = 0;

  /// Changes the resolution to the one that it has used, which may be rounded or limited.
  [[nodiscard]] virtual std::unique_ptr<Discretisation> at(Resolution& resolution) = 0;

  /// Whether a third solve, or a later one, can be this fine.
  [[nodiscard]] virtual bool affords(Resolution /*resolution*/) const { return true; }

  [[nodiscard]] virtual ErrorRule error_rule() const { return {}; }

  /// Whether the operator is real, so that complex eigenvalues come in pairs.
  [[nodiscard]] virtual bool is_real() const = 0;

  /// Whether its grids reach what they aim at, so that a rough value needs no second solve.
  [[nodiscard]] virtual bool is_predictable() const = 0;

  /// Set if fading the harmonics out beats summing as many as are `needed`.
  [[nodiscard]] virtual std::optional<Fading> fading(int /*needed*/) const { return std::nullopt; }
};

/// What a solve can pass on to another of the same wave.
struct Start {
  std::vector<std::any> seeds;  ///< one for each source, or one for all eigenvectors
  int count = 0;                ///< of those eigenvectors
  double gap = 0;        ///< the least distance from an eigenvalue to another, over its modulus
  bool relaxed = false;  ///< whether a linear solve was weak enough to have its residual relaxed
  double condition = 1;  ///< by which those eigenvalues feel a residual more than others do
};

/// What is held along a line of nearby energies. It serves one wave, sheet and observable, and one
/// thread at a time.
struct Held {
  std::optional<Start> start;
  int more_harmonics = 0;  ///< than `Discretiser::first`, which the last energy needed
  std::any grid;           ///< with its kernel, if the discretiser can keep those
};

}  // namespace secondsheet
