// What is asked of a solver, and what it gives back.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/geometry/path.hpp"
#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/numerics/ranking.hpp"

namespace secondsheet {

/// Each entry says how its values are laid out. Off-shell ones are partial waves, at (X, Z).
enum class Observable {
  inverse_eigenvalues,  ///< [count]: 1/λ of K G₀ at unit coupling, by decreasing |λ|
  vertex,               ///< [coupling]: Γ on shell, l = 0
  partial_wave,         ///< [coupling]: f_l
  born,                 ///< [coupling]: the Born term of f_l, which needs no solver
  rescattering,         ///< [coupling]: f_l less its Born term
  amplitude,            ///< [coupling][angle]: T_on at each cos θ
  off_shell_vertex,     ///< [coupling][angle]: Γ(X, Z), l = 0
  half_off_shell,       ///< [coupling][angle]: T_l(X, Z), which is f_l on shell
  /// [angle]: Ψ(X, Z) of eigenvalue number `count`, with (2π)⁻³ ∫ dx x ∫ dz √(1-z²) Ψ G₀ Ψ = 1.
  /// Its sign gives the same integral of G₀ Ψ (1-z²)^(l/2) / ((2-z)(1+x)) a positive real part.
  eigenfunction,
};

enum class Method { harmonic, direct };

struct Held;
class Solvable;

struct Request {
  Observable observable = Observable::partial_wave;
  std::vector<double> couplings = {};  ///< overall factors c of the kernel
  int l = 0;
  int sheet = 1;
  int count = 1;
  double rtol = 1e-8;
  double atol = 0;  ///< an absolute error that is good enough, whatever rtol asks
  Method method = Method::harmonic;
  /// Overrides. A fixed size is not refined; the error then compares it with a coarser grid.
  std::optional<Path> contour = std::nullopt;
  int radial_nodes = 0;   ///< about this many nodes in r; 0 follows rtol
  int angular_nodes = 0;  ///< harmonics, or nodes in z for the direct method; 0 follows rtol
  /// +1 or -1 keeps only the eigenfunctions that are even or odd in the relative time. It needs
  /// equal propagators and the partition 1/2.
  int time_parity = 0;
  /// The order of the eigenvalues λ. One below the floor is given as half of the floor, with no
  /// error. Only the harmonic method takes another than the default.
  Ranking ranking = {};
  /// Whether one solve may do, with the error that its grid aims at and no second one to check it.
  bool rough = false;
  /// If this is not negative, only the entry of f between this state and itself is wanted. Others
  /// may then be given as 0.
  int only_state = -1;
  /// An entry of f between two states is judged as if it were at least this share of the geometric
  /// mean of their own entries.
  double mixing_share = least_share;
  /// What the solve at a nearby energy has left behind, and this one replaces; or null.
  Held* held = nullptr;

  /// The `Equation::bare_coupling` of a search for poles, or 0 for the true eigenvalues. With it,
  /// the Born term leaves out the bare poles, and the rest has them.
  double bare_coupling = 0;

  /// Further forces between the same particles, which have no singularity nearer than the system's
  /// own. After the values come as many for each of these: the change of f, or of cλ, to first
  /// order in that force. They need the first sheet and a single coupling, and have only a few
  /// digits.
  std::vector<const Solvable*> variations = {};

  /// How many threads one solve may use, if it is large enough to share; 0 for all.
  int threads = 1;

  /// How often the layout of the observable is repeated.
  [[nodiscard]] std::size_t copies() const { return 1 + variations.size(); }

  /// The number of eigenvalues for which the grid is made.
  [[nodiscard]] int states() const { return ranking.expected > 0 ? ranking.expected : count; }
};

/// Where a request is evaluated.
struct Point {
  Complex sqrt_t;
  Complex radius = 0;               ///< √X of an off-shell observable, with Re √X ≥ 0
  std::vector<double> angles = {};  ///< Z of an off-shell observable, or cos θ of the amplitude
  /// A real √X for each angle, in rising order, with the largest as `radius`; or empty. Only the
  /// harmonic method takes them, at energies where it integrates along the real axis.
  std::vector<double> radii = {};
};

inline bool is_homogeneous(Observable observable) {
  return observable == Observable::inverse_eigenvalues || observable == Observable::eigenfunction;
}

inline bool is_off_shell(Observable observable) {
  return observable == Observable::off_shell_vertex || observable == Observable::half_off_shell ||
         observable == Observable::eigenfunction;
}

/// Whether the request involves on-shell particles, as every second sheet does.
inline bool needs_on_shell(const Request& request) {
  return request.sheet == 2 || (!is_homogeneous(request.observable) &&
                                request.observable != Observable::off_shell_vertex);
}

/// Whether neither the result nor the user's own path depends on how the momentum is shared.
inline bool has_free_partition(const Request& request) {
  return request.observable == Observable::inverse_eigenvalues && !request.contour &&
         request.method == Method::harmonic;
}

/// The error that the request allows `value`.
inline double allowed_error(const Request& request, Complex value) {
  return Tolerance{request.rtol, request.atol}.allowed(value);
}

/// The off-shell √X at which the request wants the solution, if any.
inline std::optional<Complex> off_shell_radius(const Request& request, const Point& point) {
  return is_off_shell(request.observable) ? std::optional(point.radius) : std::nullopt;
}

}  // namespace secondsheet
