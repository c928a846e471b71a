#include "secondsheet/systems/fermions/dirac.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <functional>

#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet::fermions {
namespace {

using Dirac = Eigen::Matrix4cd;
using Vector = std::array<double, 3>;

// Euclidean and Hermitian, with γ₄ diagonal. The last is γ₅.
const std::array<Dirac, 5>& gammas() {
  static const std::array<Dirac, 5> matrices = [] {
    const Complex i = imaginary_unit;
    std::array<Eigen::Matrix2cd, 3> pauli;
    pauli[0] << 0, 1, 1, 0;
    pauli[1] << 0, -i, i, 0;
    pauli[2] << 1, 0, 0, -1;
    std::array<Dirac, 5> all;
    for (int k = 0; k < 3; ++k) {
      all[k].setZero();
      all[k].topRightCorner<2, 2>() = -i * pauli[k];
      all[k].bottomLeftCorner<2, 2>() = i * pauli[k];
    }
    all[3] = Eigen::Vector4cd(1, 1, -1, -1).asDiagonal();
    all[4] = all[0] * all[1] * all[2] * all[3];
    return all;
  }();
  return matrices;
}

Dirac slashed(const Vector& v) {
  return v[0] * gammas()[0] + v[1] * gammas()[1] + v[2] * gammas()[2];
}

// (1 ± γ₄)/2.
Dirac energy_projector(double sign) { return 0.5 * (Dirac::Identity() + sign * gammas()[3]); }

// A direction in the x-z plane. Turning it about z changes no trace.
struct Direction {
  double cosine;
  double sine;
  double weight;

  [[nodiscard]] Vector unit() const { return {sine, 0, cosine}; }
  // dP_l/dθ.
  [[nodiscard]] double slope(int l) const {
    return l == 0 ? 0.0 : l * (cosine * legendre_p(l, cosine) - legendre_p(l - 1, cosine)) / sine;
  }
  // The vector harmonic of J and l with M = 0, in the phases of Clebsch-Gordan coefficients but for
  // a factor i at l = J, and not normalised.
  [[nodiscard]] Vector harmonic(int j, int l) const {
    if (l == j) return {0, slope(j), 0};
    const double radial = (l < j ? j : -j - 1) * legendre_p(j, cosine);
    return {radial * sine + slope(j) * cosine, 0, radial * cosine - slope(j) * sine};
  }
};

using Field = std::vector<Dirac>;  // at each direction

class Sphere {
 public:
  explicit Sphere(int top_l) {
    const GaussRule& rule = gauss_legendre(top_l + 2);
    for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
      directions_.push_back(
          {rule.nodes[k], std::sqrt(1 - rule.nodes[k] * rule.nodes[k]), 0.5 * rule.weights[k]});
    }
  }

  [[nodiscard]] Field normalised(const std::function<Dirac(const Direction&)>& function) const {
    Field field;
    field.reserve(directions_.size());
    for (const Direction& direction : directions_) field.push_back(function(direction));
    const double norm = std::sqrt(overlap(field, field));
    for (Dirac& value : field) value /= norm;
    return field;
  }

  // The components of a function of a field on the basis, as exact zeros where only rounding is
  // left.
  [[nodiscard]] std::vector<double> project(
      const std::vector<Field>& basis, Field field,
      const std::function<Dirac(const Dirac&, const Direction&)>& function) const {
    for (std::size_t k = 0; k < field.size(); ++k) field[k] = function(field[k], directions_[k]);
    std::vector<double> components;
    components.reserve(basis.size());
    for (const Field& own : basis) {
      const double component = overlap(own, field);
      components.push_back(std::abs(component) < 1e-12 ? 0.0 : component);
    }
    return components;
  }

  // The matrices of γ₄ and γ·q̂, from one side.
  [[nodiscard]] std::array<DiracAlgebra::Matrix, 2> side(const std::vector<Field>& basis,
                                                         bool left) const {
    std::array<DiracAlgebra::Matrix, 2> matrices;
    for (int which = 0; which < 2; ++which) {
      for (const Field& field : basis) {
        const std::vector<double> row =
            project(basis, field, [&](const Dirac& value, const Direction& direction) -> Dirac {
              const Dirac gamma = which == 0 ? gammas()[3] : slashed(direction.unit());
              return left ? gamma * value : value * gamma;
            });
        matrices[which].insert(matrices[which].end(), row.begin(), row.end());
      }
    }
    return matrices;
  }

 private:
  [[nodiscard]] double overlap(const Field& a, const Field& b) const {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k)
      sum += directions_[k].weight * a[k].conjugate().cwiseProduct(b[k]).sum().real();
    return sum;
  }

  std::vector<Direction> directions_;
};

Dirac unchanged(const Dirac& value, const Direction& /*direction*/) { return value; }

// A constant matrix times the harmonic of J, or times γ·Y for a vector harmonic Y.
struct Candidate {
  bool flipped;   // with γ₅
  bool timelike;  // with γ₄
  bool vector;
  int l;

  [[nodiscard]] int parity() const { return (flipped + vector + l) % 2 == 0 ? 1 : -1; }
  [[nodiscard]] Dirac at(int j, const Direction& direction) const {
    Dirac value = vector ? slashed(direction.harmonic(j, l))
                         : Dirac(legendre_p(j, direction.cosine) * Dirac::Identity());
    if (timelike) value = gammas()[3] * value;
    return flipped ? Dirac(gammas()[4] * value) : value;
  }
  [[nodiscard]] std::string name() const {
    return std::string(flipped ? "γ5 " : "") + (timelike ? "γ4 " : "") + (vector ? "γ·Y" : "Y") +
           std::to_string(l);
  }
  // Whether it has a part that joins a particle and an antiparticle of positive energy.
  [[nodiscard]] bool is_large() const { return flipped != vector; }
};

// The large ones come first, by increasing l and spin.
std::vector<Candidate> candidates(int j, int parity) {
  std::vector<Candidate> all;
  for (int l = std::abs(j - 1) * (j > 0); l <= j + 1; ++l) {
    for (const bool vector : {false, true}) {
      for (int kind = 0; kind < 4 && (vector ? j > 0 || l == 1 : l == j); ++kind) {
        const Candidate candidate{kind >= 2, kind % 2 == 1, vector, l};
        if (candidate.parity() == parity) all.push_back(candidate);
      }
    }
  }
  std::stable_partition(all.begin(), all.end(),
                        [](const Candidate& one) { return one.is_large(); });
  return all;
}

}  // namespace

DiracAlgebra pair_algebra(int j, int parity) {
  const std::array<Dirac, 5>& gamma = gammas();
  const Sphere sphere(j + 1);
  const std::vector<Candidate> kinds = candidates(j, parity);
  std::vector<Field> basis;
  basis.reserve(kinds.size());
  for (const Candidate& kind : kinds) {
    basis.push_back(
        sphere.normalised([&](const Direction& direction) { return kind.at(j, direction); }));
  }
  DiracAlgebra algebra{{}, {}, {sphere.side(basis, true), sphere.side(basis, false)}};
  for (std::size_t a = 0; a < kinds.size(); ++a) {
    const Candidate& kind = kinds[a];
    const auto eigenvalue = [&](const std::function<Dirac(const Dirac&)>& map) {
      return std::round(sphere.project(
          basis, basis[a], [&](const Dirac& value, const Direction&) { return map(value); })[a]);
    };
    // C Γᵀ(-q) C⁻¹, with C = γ₂γ₄.
    const double conjugation =
        (kind.l % 2 == 0 ? 1 : -1) * eigenvalue([&](const Dirac& value) -> Dirac {
          return gamma[1] * gamma[3] * value.transpose() * gamma[3] * gamma[1];
        });
    const double pseudoscalar =
        eigenvalue([&](const Dirac& value) -> Dirac { return -gamma[4] * value * gamma[4]; });
    const double vector = eigenvalue([&](const Dirac& value) {
      Dirac sum = Dirac::Zero();
      for (int mu = 0; mu < 4; ++mu) sum -= gamma[mu] * value * gamma[mu];
      return sum;
    });
    algebra.structures.push_back(
        {kind.name(), kind.l, static_cast<int>(conjugation), {1, pseudoscalar, vector}});
    if (!kind.is_large() || kind.timelike) continue;
    // A plane wave has the factor i^l, which makes the usual sign of the mixing angle.
    const Field state = sphere.normalised([&](const Direction& direction) -> Dirac {
      return (kind.l > j ? -1.0 : 1.0) * energy_projector(1) * kind.at(j, direction) *
             energy_projector(-1);
    });
    algebra.states.push_back({kind.vector ? 2 : 0, kind.l, static_cast<int>(conjugation),
                              sphere.project(basis, state, unchanged)});
  }
  return algebra;
}

DiracAlgebra spinor_algebra(int two_j, int l) {
  const Sphere sphere(l + 1);
  // The spherical spinor with M = 1/2, as the first column.
  const auto upper = [&](const Direction& direction) {
    Dirac value = Dirac::Zero();
    value(0, 0) = (two_j > 2 * l ? l + 1 : -l) * legendre_p(l, direction.cosine);
    value(1, 0) = direction.slope(l);
    return value;
  };
  const std::vector<Field> basis{sphere.normalised(upper),
                                 sphere.normalised([&](const Direction& direction) -> Dirac {
                                   return slashed(direction.unit()) * upper(direction);
                                 })};
  const std::string name = "Ω" + std::to_string(l);
  return {{{name, l, 0, {1, 0, 0}}, {"γ·q̂ " + name, two_j - l, 0, {1, 0, 0}}},
          {{1, l, 0, sphere.project(basis, basis[0], unchanged)}},
          {sphere.side(basis, true)}};
}

}  // namespace secondsheet::fermions
