#include "secondsheet/systems/three_body/values.hpp"

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/wigner.hpp"
#include "secondsheet/solvers/harmonic/basis.hpp"

namespace secondsheet::three_body {
namespace {

constexpr int resting_degree = 3;  // the highest ly that goes with lx = 0

// iⁿ⁻ˡ φ_nl(z), as [l][n - l].
std::vector<std::vector<Complex>> harmonics_at(double z, int top) {
  std::vector<std::vector<Complex>> all(top + 1);
  for (int l = 0; l <= top; ++l) {
    Complex phase = 1;
    for (const double value : harmonic::Basis{l, 1, top + 1 - l}.values(z)) {
      all[l].push_back(phase * value);
      phase *= imaginary_unit;
    }
  }
  return all;
}

// The length of a momentum, its cosine with P, and the Y_lm of its direction in space.
class Polar {
 public:
  Polar(const Momentum& k, int top) {
    const double space = std::hypot(k[0], k[1], k[2]);
    length = std::hypot(space, k[3]);
    z = length > 0 ? k[3] / length : 0;
    for (int m = 0; m <= top; ++m) {
      rows_.push_back(legendre_row(m, top, space > 0 ? k[2] / space : 1));
      turns_.push_back(std::polar(1 / std::sqrt(2 * pi), m * std::atan2(k[1], k[0])));
    }
  }
  [[nodiscard]] Complex harmonic(int l, int m) const {
    if (m < 0) return rows_[-m][l] * std::conj(turns_[-m]);
    return (m % 2 == 0 ? 1 : -1) * rows_[m][l] * turns_[m];
  }

  double length;
  double z;

 private:
  std::vector<std::vector<double>> rows_;
  std::vector<Complex> turns_;
};

}  // namespace

AmplitudeValues::AmplitudeValues(const Faddeev& equation, const SplitArray& vector, bool whole)
    : equation_(equation), states_(equation.states()) {
  for (int node = 0; node < equation.radii().size(); ++node)
    slices_.push_back(equation.amplitude(vector, node, whole));
  for (const Channel& channel : states_.channels) couplings_.push_back(couplings_of(channel));
}

std::vector<AmplitudeValues::Coupling> AmplitudeValues::couplings_of(const Channel& channel) const {
  const int spin = states_.two_spin;
  std::vector<Coupling> all;
  for (int spins = 0; spins < (spin == 0 ? 1 : 8); ++spins) {
    const auto projection = [&](int bit) { return spins / bit % 2 == 0 ? spin : -spin; };
    const int pair = projection(4) + projection(2);
    for (int mx = -channel.lx; mx <= channel.lx; ++mx) {
      const int rest = states_.two_j - 2 * mx - pair;
      const double factor =
          clebsch_gordan(spin, projection(4), spin, projection(2), 2 * channel.pair_spin) *
          clebsch_gordan(2 * channel.lx, 2 * mx, 2 * channel.pair_spin, pair, 2 * channel.pair_j) *
          clebsch_gordan(2 * channel.ly, rest - projection(1), spin, projection(1),
                         channel.two_spectator_j) *
          clebsch_gordan(2 * channel.pair_j, 2 * mx + pair, channel.two_spectator_j, rest,
                         states_.two_j);
      if (factor != 0) all.push_back({mx, (rest - projection(1)) / 2, spins, factor});
    }
  }
  return all;
}

std::vector<Complex> AmplitudeValues::factors(double x, double y, double z_x, double z_y) const {
  check_interrupt();
  const int width = states_.width();
  const double rho = std::hypot(x, y);
  std::array<std::vector<double>, 2> radial;
  for (int odd = 0; odd < 2; ++odd) {
    radial[odd].resize(slices_.size());
    equation_.radii().interpolate(rho, amplitude_falloff, odd == 1, radial[odd].data());
  }
  const std::vector<double> u{rho > 0 ? std::clamp((x - y) / rho * (x + y) / rho, -1.0, 1.0) : 0};
  const auto pair = harmonics_at(z_x, states_.top);
  const auto spectator = harmonics_at(z_y, states_.top);
  std::vector<Complex> all(states_.channels.size() * width);
  std::vector<double> angular;
  std::array<std::vector<double>, 2> sums;
  for (const Sector& sector : states_.sectors) {
    hyperangular(sector.nx, sector.ny, sector.count, u, angular);
    sums.fill(std::vector<double>(sector.channels.size() * width));
    for (std::size_t node = 0; node < slices_.size(); ++node) {
      for (int part = 0; part < (slices_[node][1].empty() ? 1 : 2); ++part) {
        for (int j = 0; j < sector.count; ++j) {
          const double factor = angular[j] * radial[(sector.nx + sector.ny) % 2][node];
          const double* const own = slices_[node][part].data() + sector.starts[j] * width;
          for (std::size_t at = 0; at < sums[part].size(); ++at) sums[part][at] += factor * own[at];
        }
      }
    }
    for (std::size_t row = 0; row < sector.channels.size(); ++row) {
      const Channel& own = states_.channels[sector.channels[row]];
      const Complex factor =
          pair[own.lx][sector.nx - own.lx] * spectator[own.ly][sector.ny - own.ly];
      for (int entry = 0; entry < width; ++entry) {
        const Parts<double> value{sums[0][row * width + entry], sums[1][row * width + entry]};
        all[sector.channels[row] * width + entry] += joined(parts(factor) * value);
      }
    }
  }
  return all;
}

std::vector<Complex> AmplitudeValues::at(const Momentum& first, const Momentum& second) const {
  std::array<Momentum, 2> jacobi{};
  for (int mu = 0; mu < 4; ++mu) {
    jacobi[0][mu] = std::sqrt(0.5) * (first[mu] - second[mu]);
    jacobi[1][mu] = -std::sqrt(1.5) * (first[mu] + second[mu]);
  }
  const Polar x(jacobi[0], states_.top);
  const Polar y(jacobi[1], states_.top);
  const std::vector<Complex> known = factors(x.length, y.length, x.z, y.z);
  const int sides = states_.two_spin + 1;  // of a spin, and of upper and lower
  const int entries = static_cast<int>(std::pow(sides, 6));
  std::vector<Complex> all(static_cast<std::size_t>(states_.flavours.size()) * entries);
  for (std::size_t c = 0; c < states_.channels.size(); ++c) {
    const Channel& channel = states_.channels[c];
    std::array<Complex, 8> spinor{};
    for (const auto [mx, my, spins, factor] : couplings_[c])
      spinor[spins] += factor * x.harmonic(channel.lx, mx) * y.harmonic(channel.ly, my);
    for (int entry = 0; entry < states_.width(); ++entry) {
      const int lane = entry % lane_count;
      const int third = states_.third(channel, lane) > 0 ? 0 : 1;
      for (int pair = 0; pair < sides * sides; ++pair) {
        const Complex factor =
            lane_factor(lane, pair / 2, pair % 2) * known[c * states_.width() + entry];
        const int start =
            entry / lane_count * entries + 32 * (pair / 2) + 8 * (pair % 2) + 2 * third;
        for (int spins = 0; factor != 0.0 && spins < sides * sides * sides; ++spins)
          all[start + 16 * (spins / 4) + 4 * (spins / 2 % 2) + spins % 2] += factor * spinor[spins];
      }
    }
  }
  return all;
}

std::vector<Complex> AmplitudeValues::at_resting_pair(double length, double z) const {
  const std::vector<Complex> known = factors(0, std::sqrt(1.5) * length, 0, z);
  std::vector<Complex> all;
  for (const auto [channel, entry] : resting_entries(states_))
    all.push_back(known[channel * states_.width() + entry] / (4 * pi));
  return all;
}

std::vector<std::array<int, 2>> resting_entries(const States& states) {
  const Sector& sector = states.sector(0, resting_degree);
  std::vector<std::array<int, 2>> all;
  all.reserve(sector.even.size());
  for (const int at : sector.even)
    all.push_back({sector.channels[at / states.width()], at % states.width()});
  return all;
}

}  // namespace secondsheet::three_body
