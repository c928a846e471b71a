#include "secondsheet/systems/three_body/states.hpp"

#include <Eigen/Eigenvalues>

#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/numerics/wigner.hpp"
#include "secondsheet/solvers/harmonic/basis.hpp"

namespace secondsheet::three_body {
namespace {

// u p_j = rise(j + 1) p_(j+1) + middle(j) p_j + rise(j) p_(j-1), under (1 - u)^a (1 + u)^b.
struct Jacobi {
  [[nodiscard]] double middle(int j) const {
    return (b * b - a * a) / ((2 * j + a + b) * (2 * j + a + b + 2));
  }
  [[nodiscard]] double rise(int j) const {
    const double sum = 2 * j + a + b;
    return 2 / sum * std::sqrt(j * (j + a) * (j + b) * (j + a + b) / (sum * sum - 1));
  }

  double a;
  double b;
};

std::vector<Channel> channels_of(const Numbers& numbers, int top) {
  std::vector<Channel> all;
  for (int lx = 0; lx <= top; ++lx) {
    for (int ly = 0; lx + ly <= top; ++ly) {
      for (int spin = 0; spin <= numbers.two_spin; ++spin) {
        for (int j = std::abs(lx - spin); j <= lx + spin; ++j) {
          for (int other = std::abs(2 * ly - numbers.two_spin); other <= 2 * ly + numbers.two_spin;
               other += 2) {
            if (is_triangle(2 * j, other, numbers.two_j)) all.push_back({lx, spin, j, ly, other});
          }
        }
      }
    }
  }
  return all;
}

Sector sector_of(const States& states, int nx, int ny) {
  Sector own{
      nx, ny, (states.top - nx - ny) / 2 + 1, {}, std::vector<int>(states.channels.size(), -1), {},
      {}, {}};
  for (int c = 0; c < static_cast<int>(states.channels.size()); ++c) {
    const Channel& channel = states.channels[c];
    if (channel.lx > nx || channel.ly > ny) continue;
    own.rows[c] = static_cast<int>(own.channels.size());
    own.channels.push_back(c);
    for (int entry = 0; entry < states.width(); entry += states.two_spin == 0 ? lane_count : 1) {
      const int flips =
          nx + states.two_spin - channel.pair_spin + (entry % lane_count == 3 ? 1 : 0);
      if ((flips % 2 == 0) == (states.flavours.signs[entry / lane_count] > 0))
        own.even.push_back(own.rows[c] * states.width() + entry);
    }
  }
  return own;
}

}  // namespace

double lane_factor(int lane, int first, int second) {
  if (lane < 2) return first == lane && second == lane ? 1 : 0;
  return first == second ? 0 : (lane == 3 && first == 1 ? -1 : 1) * std::sqrt(0.5);
}

States::States(Numbers numbers, int highest)
    : Numbers(std::move(numbers)), top(highest), channels(channels_of(*this, top)) {
  int rows = 0;
  int evens = 0;
  for (int degree = 0; degree <= top; ++degree) {
    degree_starts.push_back(rows);
    even_degree_starts.push_back(evens);
    for (int nx = 0; nx <= degree; ++nx) sectors.push_back(sector_of(*this, nx, degree - nx));
    for (Sector& own : sectors) {
      if ((degree - own.nx - own.ny) % 2 != 0) continue;
      own.starts.push_back(rows);
      own.even_starts.push_back(evens);
      rows += static_cast<int>(own.channels.size());
      evens += static_cast<int>(own.even.size());
    }
  }
  degree_starts.push_back(rows);
  even_degree_starts.push_back(evens);
}

void hyperangular(int nx, int ny, int count, const std::vector<double>& u,
                  std::vector<double>& values) {
  const std::size_t points = u.size();
  values.resize(count * points);
  double square = (nx + ny + 3) / 8.0;  // 1/(8 B(nx + 2, ny + 2))
  for (int k = 1; k <= nx + 1; ++k) square *= (ny + 1.0 + k) / k;
  const Jacobi jacobi{ny + 1.0, nx + 1.0};
  const double* const at = u.data();
  double* const first = values.data();
  vectorised([&] {
    std::fill_n(first, points, square);
    for (int k = 0; k < nx + ny; ++k) {
      const double sign = k < nx ? 0.5 : -0.5;
      SECONDSHEET_INDEPENDENT
      for (std::size_t i = 0; i < points; ++i) first[i] *= 0.5 + sign * at[i];
    }
    for (std::size_t i = 0; i < points; ++i) first[i] = std::sqrt(first[i]);
    for (int j = 0; j + 1 < count; ++j) {
      const double middle = jacobi.middle(j);
      const double fall = jacobi.rise(j);
      const double factor = 1 / jacobi.rise(j + 1);
      double* const own = first + j * points;
      const double* const before = j > 0 ? own - points : own;
      SECONDSHEET_INDEPENDENT
      for (std::size_t i = 0; i < points; ++i)
        own[points + i] = factor * ((at[i] - middle) * own[i] - fall * before[i]);
    }
  });
}

// ρ⁷ dρ = scale⁸ t³ dt/(2 (1 - t)⁵), so the rule is that of the weight t³.
Hyperradii::Hyperradii(int count, double given_scale) : scale(given_scale) {
  const Jacobi jacobi{0, 3};
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(count, count);
  for (int j = 0; j < count; ++j) {
    matrix(j, j) = jacobi.middle(j);
    if (j > 0) matrix(j, j - 1) = jacobi.rise(j);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  for (int i = 0; i < count; ++i) {
    const double t = 0.5 * (1 + solver.eigenvalues()[i]);
    nodes_.push_back(t);
    radii.push_back(scale * std::sqrt(t / (1 - t)));
    weights.push_back(std::pow(solver.eigenvectors()(0, i), 2) * std::pow(scale, 8) /
                      (8 * std::pow(1 - t, 5)));
  }
  barycentric_.assign(count, 1.0);
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < count; ++k) barycentric_[i] /= k == i ? 1 : nodes_[i] - nodes_[k];
  }
}

void Hyperradii::interpolate(double rho, int falloff, bool odd, double* factors) const {
  const double rest = scale * scale / (rho * rho + scale * scale);
  const double t = 1 - rest;
  double product = 1;
  for (const double node : nodes_) product *= t - node + infinitesimal;
  for (int i = 0; i < size(); ++i) {
    factors[i] = product / (t - nodes_[i] + infinitesimal) * barycentric_[i] *
                 (odd ? std::sqrt(t / nodes_[i]) : 1);
    const double fall = rest / (1 - nodes_[i]);
    for (int k = 0; k < falloff; ++k) factors[i] *= fall;
  }
}

double step_between(int n, int l, int to_n, int to_l) {
  if (l > n || to_l > to_n) return 0;
  return to_n > n ? harmonic::raising(n, l, to_l - l) : harmonic::raising(to_n, to_l, l - to_l);
}

}  // namespace secondsheet::three_body
