// Dirac structures of definite J and parity, and the matrices that multiplication makes of them.
//
// All comes from explicit 4 × 4 matrices at directions q̂ of the relative momentum. The structures
// T_a are orthonormal in the angular mean of tr T†T', and in that basis every matrix here is real
// and symmetric.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace secondsheet::fermions {

/// What an exchange does to χ: it gives χ, -γ₅χγ₅ or -γ_μχγ_μ.
enum class Coupling { scalar, pseudoscalar, vector };

struct DiracStructure {
  std::string name;
  int l;
  int conjugation;  ///< its sign under charge conjugation, if it is even in z; 0 if there is none
  std::array<double, 3> couplings;  ///< its eigenvalue under each `Coupling`
};

/// Two particles of positive energy at rest, with the angular function of a partial wave.
struct SpinState {
  int two_spin;
  int l;
  int conjugation;
  std::vector<double> amplitudes;  ///< on the structures
};

struct DiracAlgebra {
  using Matrix = std::vector<double>;  ///< row by row

  std::vector<DiracStructure> structures;
  /// By increasing l and spin.
  std::vector<SpinState> states;
  /// Multiplication by γ₄ and by γ·q̂, from the left and then, for two fermions, from the right.
  std::vector<std::array<Matrix, 2>> sides;
};

/// Of a fermion and an antifermion.
DiracAlgebra pair_algebra(int j, int parity);

/// Of a fermion and a scalar with the orbital `l` and J = `two_j`/2 = l ± 1/2.
DiracAlgebra spinor_algebra(int two_j, int l);

}  // namespace secondsheet::fermions
