#include "secondsheet/systems/fermions/spinors.hpp"

#include <utility>

namespace secondsheet::fermions {

// k̸ = (±q + rz) γ₄ + r √(1 - z²) γ·q̂.
std::vector<Monomial> numerator_of(const DiracAlgebra& algebra,
                                   const std::vector<Channel>& channels) {
  const auto size = static_cast<int>(algebra.structures.size());
  const auto count = static_cast<int>(channels.size());
  const Kinematics& kinematics = channels[0].kinematics;
  std::vector<Monomial> product;
  product.reserve(size);
  for (int a = 0; a < size; ++a) product.push_back({a, a, 1.0, 0, 0, 0});
  for (std::size_t side = 0; side < algebra.sides.size(); ++side) {
    const auto& [time, space] = algebra.sides[side];
    const Complex share = side == 0 ? kinematics.share[0] : -kinematics.share[1];
    std::vector<Monomial> next;
    for (const auto& [from, column, factor, radial, axial, transverse, all] : product) {
      for (int c = 0; c < count; ++c) {
        next.push_back({from, column, lightest_mass(channels[c].propagators[side]) * factor, radial,
                        axial, transverse, count > 1 ? c : all});
      }
      for (int row = 0; row < size; ++row) {
        const Complex turned = -imaginary_unit * factor;
        if (const double entry = time[row * size + from]; entry != 0) {
          next.push_back({row, column, turned * entry * share, radial, axial, transverse});
          next.push_back({row, column, turned * entry, radial + 1, axial + 1, transverse});
        }
        if (const double entry = space[row * size + from]; entry != 0) {
          next.push_back({row, column, turned * entry, radial + 1, axial, transverse + 1});
        }
      }
    }
    product = std::move(next);
  }
  return product;
}

// On shell, m - i k̸ boosts a spinor at rest, up to the factor √(E + m).
std::vector<Complex> spinor_of(const DiracAlgebra& algebra, const SpinState& state,
                               const Equation& equation, int channel) {
  const Channel& own = equation.channels[channel];
  const OnShell& on_shell = equation.on_shell({channel});
  Complex norm = 1;
  for (std::size_t side = 0; side < algebra.sides.size(); ++side) {
    const Complex share = own.kinematics.share[side] + (side == 0 ? 1.0 : -1.0) * on_shell.time;
    norm *= std::sqrt(lightest_mass(own.propagators[side]) - imaginary_unit * share);
  }
  std::vector<Complex> at_rest(state.amplitudes.begin(), state.amplitudes.end());
  for (Complex& amplitude : at_rest) amplitude /= norm;
  return apply_at(equation.numerator, at_rest.size(), at_rest, on_shell.time, on_shell.momentum,
                  channel);
}

}  // namespace secondsheet::fermions
