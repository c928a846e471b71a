// The equation that every system is brought to, at one energy:
//   Ψ_a(q) = Σ_terms Σ_b C_ab ∫ d⁴k/π² K((q - k)²) Σ_b' G_bb'(k) Ψ_b'(k).
//
// A component a is a structure in a channel. The structure has a definite orbital l, and the
// channel has its own propagators and its own path. C and G are symmetric, so that G times a right
// eigenvector is the left one. The kernel may also hold vertices with momenta, and separable terms.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/kernels/outline.hpp"
#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/numerics/estimate.hpp"
#include "secondsheet/propagators/kinematics.hpp"

namespace secondsheet {

struct Channel {
  PropagatorPair propagators;
  Kinematics kinematics;
};

struct Structure {
  int l;
  /// +1 or -1 if only functions even or odd in z take part, and 0 if both do. Either all structures
  /// have a parity, and D₁D₂ is then even in z, or none has.
  int parity;
};

/// A kernel with the matrix C = strength · channels ⊗ structures.
struct Term {
  std::shared_ptr<const Kernel> kernel;
  double strength = 1;
  std::vector<double> channels = {};    ///< symmetric, row by row; empty for a single channel
  std::vector<double> structures = {};  ///< the diagonal; empty for the identity
  /// Whether it is K((q + k)²), which gives the harmonic n a factor (-1)^n. That needs one channel,
  /// one structure, equal shares and the harmonic method.
  bool crossed = false;

  [[nodiscard]] double between(int row, int column, int channel_count) const {
    return channels.empty() ? strength : strength * channels[row * channel_count + column];
  }
  [[nodiscard]] double sign(int degree) const { return crossed && degree % 2 == 1 ? -1 : 1; }
  [[nodiscard]] double on(int structure) const {
    return structures.empty() ? 1.0 : structures[structure];
  }
};

/// One term factor · r^radial · z^axial · (1 - z²)^(transverse/2) of the numerator of G, or of a
/// vertex. It is a polynomial in the components of the momentum.
struct Monomial {
  int row;  ///< the structure that it leads to
  int column;
  Complex factor;
  int radial;  ///< at most 2 in G, and `max_radial_power` in a vertex
  int axial;
  int transverse;    ///< at least the difference of the two l, and of the same parity
  int channel = -1;  ///< in G, the only channel that has it; or -1 for all
};

inline constexpr int max_radial_power = 4;

/// The matrix of `monomials`, at the momentum with these k₄ and |k|, times the `amplitudes`.
std::vector<Complex> apply_at(const std::vector<Monomial>& monomials, std::size_t rows,
                              const std::vector<Complex>& amplitudes, Complex time,
                              Complex momentum, int channel = 0);

/// Terms whose vertices hold momenta: Σ_terms after(q)ᵀ K((q - k)²) before(k). The sum is
/// symmetric. Each term is the identity among the inner structures.
struct DerivativeTerms {
  std::vector<Structure> inner;  ///< those that are convolved with K
  std::vector<Monomial> before;  ///< from the equation's structures to the inner ones
  std::vector<Monomial> after;   ///< likewise
  std::vector<Term> terms = {};
};

/// A term 16π² strength/gap · v(q) v(k) of the kernel, in one partial wave. Each part of v is
/// weight · |k|^l (Λ²/(Λ² + |k|² + (k₄ - time)²))^(l+1), with the l of its structure.
struct Separable {
  struct Part {
    int channel;
    int structure;
    double weight;
    Complex time;
  };

  double cutoff;
  double strength;
  std::vector<Part> parts;
  Complex gap = 1;       ///< of a bare pole: M₀² - s, or M₀ - √s
  double gap_scale = 0;  ///< of a bare pole: the sum of the moduli of those two terms; else 0

  [[nodiscard]] bool is_bare() const { return gap_scale > 0; }
};

/// Two particles on shell, with the momentum of their channel's kinematics.
struct External {
  int channel = 0;
  std::vector<Complex> amplitudes = {1.0};  ///< on each structure
  /// Whether the sheet lies across this state's cut.
  bool crossed = false;
};

/// An `Equation::falloff` below this means that the equation has no scale at large momenta.
inline constexpr double max_scale_free_falloff = 2;

struct Equation {
  std::vector<Channel> channels;
  std::vector<Structure> structures;
  std::vector<Term> terms;
  std::vector<Monomial> numerator = {};  ///< empty if G = D₁D₂
  std::vector<External> externals = {};
  /// Where kernels that were filled for nearby energies are kept, for these terms only; or null.
  Cache* fills = nullptr;
  /// If the solution falls so slowly that the share of a result from beyond r goes as r^-falloff,
  /// with a power below that of scalars, the grid follows it out.
  double falloff = infinity;

  std::vector<DerivativeTerms> derivatives = {};
  std::vector<Separable> separables = {};

  /// If this is not 0, it is the overall coupling c, and each bare pole is a state of its own: one
  /// more entry of Ψ, which the kernel takes to itself with cλ = 1 - gap/gap_scale. The equation
  /// has the same solutions at that coupling, and nothing in it is infinite at the bare mass. Its
  /// eigenvalues are others, but one is 1/c wherever a true one is. Its Born term lacks the pole.
  double bare_coupling = 0;

  [[nodiscard]] bool is_own_state(const Separable& term) const {
    return term.is_bare() && bare_coupling != 0;
  }

  [[nodiscard]] bool has_exchange() const { return !(terms.empty() && derivatives.empty()); }

  /// The outline of the sum of the exchanges.
  [[nodiscard]] Outline outline() const;

  [[nodiscard]] const OnShell& on_shell(const External& external) const;

  /// 2iτ Z₁Z₂ if the state's cut is crossed, else 0: f⁻¹ changes by this on the way to the sheet.
  [[nodiscard]] Complex sheet_weight(const External& external) const;

  /// The cuts that the path of one channel must avoid, those of its propagators first. `radius` is
  /// that of an off-shell momentum at which the solution is wanted.
  [[nodiscard]] std::vector<Cut> cuts(int channel, const Outline& outline,
                                      std::optional<Complex> radius) const;

  /// The v of a separable term in one component, at the momentum with these k₄ and |k|.
  [[nodiscard]] Complex form_factor(const Separable& term, int channel, int structure, Complex time,
                                    Complex momentum) const;

  /// The same, summed over the amplitudes of an external state.
  [[nodiscard]] Complex form_factor(const Separable& term, const External& external) const;

  /// An external state's amplitudes on the inner structures, after one of the two vertices.
  [[nodiscard]] std::vector<Complex> through(const DerivativeTerms& group,
                                             const std::vector<Monomial>& vertex,
                                             const External& external) const;

  /// 16π² K between two external states, in their partial wave.
  [[nodiscard]] Estimate born(const External& out, const External& in) const;

  /// The same from an external state to one structure of a channel, at √X and Z.
  [[nodiscard]] Complex born(int structure, Complex radius, double z, const External& in,
                             int channel = 0) const;
};

/// How many of the `count` largest eigenvalues can coincide, or nearly. That takes the higher
/// symmetry of a massless exchange.
int max_multiplicity(const Outline& outline, int count);

}  // namespace secondsheet
