// What a solve on one grid and basis gives.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/solvers/harmonic/seed.hpp"

namespace secondsheet::harmonic {

struct Reading {
  Complex value;
  double noise;  ///< the error from iteration and rounding
  double scale;  ///< a relative change δ of the equation changes the value by about scale · δ
  /// The size of the other entries of its matrix or vector. One that is far smaller, or zero by a
  /// symmetry, is judged against their `least_share`.
  double beside = 0;
  /// On another sheet, the first-sheet value if that is so large that this one hardly depends on
  /// it, and no pole is the reason. Two solves then agree however wrong both are.
  Complex saturating = 0;
};

/// What a solve can pass on to a finer one.
struct Start {
  std::vector<Seed> seeds;  ///< one for each source, or one for all eigenvectors
  double gap = 0;           ///< the least distance from an eigenvalue to another, over its modulus
  bool relaxed = false;     ///< whether a linear solve was weak enough to have its residual relaxed
};

struct Readings {
  explicit Readings(int harmonics) : profile(harmonics) {}

  /// Raises the profile to take in `terms`, one for each harmonic of each structure.
  void widen_profile(const std::vector<Complex>& terms, double unit) {
    if (!(unit > 0)) return;
    for (std::size_t n = 0; n < profile.size(); ++n) {
      double sum = 0;
      for (std::size_t k = n; k < terms.size(); k += profile.size())
        sum += modulus(terms[k] / unit);
      profile[n] = std::max(profile[n], sum);
    }
  }

  std::vector<Reading> values;
  /// What each harmonic contributes, in units of a reading's scale.
  std::vector<double> profile;
  std::optional<Start> start;
};

}  // namespace secondsheet::harmonic
