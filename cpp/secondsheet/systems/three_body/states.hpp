// The states of three particles at one hyperradius, in harmonics of O(8).
//
// With x = (k₁ - k₂)/√2 and y = √(3/2) k₃, the hyperradius is ρ² = x² + y², and u = (x² - y²)/ρ². A
// state is a function of u, times iⁿ⁻ˡ φ_nl of the direction of x and of y, times a channel. With
// that phase all is real at a real mass. Its degree is nx + ny + 2j.
#pragma once

#include <vector>

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet::three_body {

inline constexpr int max_flavours = 6;

/// The flavours of the three, in a basis where the third has a definite kind of propagator.
struct Flavours {
  [[nodiscard]] int size() const { return static_cast<int>(signs.size()); }

  std::vector<double> cycle{1};    ///< f(1, 2, 3) → f(2, 3, 1), row by row
  std::vector<int> signs{1};       ///< under the exchange of 1 and 2
  std::vector<int> spectators{0};  ///< the kind of the third
};

struct Numbers {
  int two_spin;  ///< of each particle: 0 or 1
  int two_j;
  int parity;
  Flavours flavours;
};

/// The pair has (lx s) j, and the spectator has (ly spin) j.
struct Channel {
  int lx;
  int pair_spin;
  int pair_j;
  int ly;
  int two_spectator_j;
};

/// A channel has an entry for each flavour and lane. The lanes say whether the pair's quarks are
/// upper or lower: both upper, both lower, the symmetric mixture, and the antisymmetric one. Parity
/// fixes the third. Scalars use only the first lane.
///
/// This is the factor of a lane on one of those four products, where 0 is upper.
double lane_factor(int lane, int first, int second);

/// The channels that two degrees allow.
struct Sector {
  int nx;
  int ny;
  int count;                  ///< of the j
  std::vector<int> channels;  ///< one for each row, by lx and then ly
  std::vector<int> rows;      ///< of each channel; -1 if it has none
  std::vector<int> even;      ///< the entries that the exchange of 1 and 2 keeps
  std::vector<int> starts;    ///< the first row, for each j
  std::vector<int> even_starts;
};

/// A slice is [row][flavour][lane]. Rows come by degree, so that a lower basis starts a higher one.
class States : public Numbers {
 public:
  States(Numbers numbers, int highest);

  [[nodiscard]] int width() const { return lane_count * flavours.size(); }
  [[nodiscard]] const Sector& sector(int nx, int ny) const {
    return sectors[(nx + ny) * (nx + ny + 1) / 2 + nx];
  }
  /// +1 if the third quark is upper, and -1 if it is lower.
  [[nodiscard]] int third(const Channel& channel, int lane) const {
    return parity * ((channel.lx + channel.ly) % 2 == 0 ? 1 : -1) * (lane < 2 ? 1 : -1);
  }
  [[nodiscard]] std::size_t slice_size() const {
    return static_cast<std::size_t>(degree_starts.back()) * width();
  }

  /// `visit(place among the even entries, place in a slice)`.
  template <class Visit>
  void for_each_even(const Visit& visit) const {
    for (const Sector& own : sectors) {
      for (int j = 0; j < own.count; ++j) {
        int at = own.even_starts[j];
        const int start = own.starts[j] * width();
        for (const int entry : own.even) visit(at++, start + entry);
      }
    }
  }

  int top;
  std::vector<Channel> channels;
  std::vector<Sector> sectors;
  std::vector<int> degree_starts;  ///< of the rows, with their end
  std::vector<int> even_degree_starts;
};

/// The functions (|x|/ρ)^nx (|y|/ρ)^ny P_j(u), which are orthonormal under (1 - u²) du, as
/// [j][point].
void hyperangular(int nx, int ny, int count, const std::vector<double>& u,
                  std::vector<double>& values);

/// Gauss nodes in t = ρ²/(ρ² + scale²).
class Hyperradii {
 public:
  Hyperradii(int count, double given_scale);

  [[nodiscard]] int size() const { return static_cast<int>(radii.size()); }

  /// The factors on the nodes' values of a function that falls as (1 - t)^`falloff`. One of `odd`
  /// degree has a factor √t too.
  void interpolate(double rho, int falloff, bool odd, double* factors) const;

  double scale;
  std::vector<double> radii;
  std::vector<double> weights;  ///< ρ⁷ dρ

 private:
  std::vector<double> nodes_;
  std::vector<double> barycentric_;
};

/// ⟨n' l'| z |n l⟩ if the l are equal, and else ⟨n' l'| √(1 - z²) |n l⟩, without the phases.
double step_between(int n, int l, int to_n, int to_l);

}  // namespace secondsheet::three_body
