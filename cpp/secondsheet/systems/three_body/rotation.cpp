#include "secondsheet/systems/three_body/rotation.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "secondsheet/numerics/wigner.hpp"
#include "secondsheet/systems/three_body/states.hpp"

namespace secondsheet::three_body {
namespace {

using Eigen::MatrixXd;
using Orbitals = std::vector<std::array<int, 2>>;

constexpr double forbidden = 1e-9;  // an entry below this is one that O(4) forbids

// ⟨l'‖r̂‖l⟩.
double reduced_unit(int to, int from) { return to > from ? std::sqrt(to) : -std::sqrt(from); }

// x̂·ŷ in four dimensions, from (nx, ny) to (nx + 1, ny + `change`).
MatrixXd cosine(const Orbitals& from, const Orbitals& to, int total_l, int nx, int ny, int change) {
  MatrixXd matrix = MatrixXd::Zero(static_cast<int>(to.size()), static_cast<int>(from.size()));
  for (int column = 0; column < matrix.cols(); ++column) {
    for (int row = 0; row < matrix.rows(); ++row) {
      const auto [lx, ly] = from[column];
      const auto [mx, my] = to[row];
      if (std::abs(mx - lx) > 1 || std::abs(my - ly) != std::abs(mx - lx)) continue;
      double entry = step_between(nx, lx, nx + 1, mx) * step_between(ny, ly, ny + change, my);
      if (mx != lx) {
        entry *= ((lx + my + total_l) % 2 == 0 ? 1 : -1) * reduced_unit(mx, lx) *
                 reduced_unit(my, ly) * six_j({2 * total_l, 2 * my, 2 * mx, 2, 2 * lx, 2 * ly});
      }
      matrix(row, column) = (1 + change - (mx - lx) - (my - ly)) % 4 == 0 ? entry : -entry;
    }
  }
  return matrix;
}

std::vector<double> row_by_row(const MatrixXd& matrix) {
  const MatrixXd turned = matrix.transpose();
  return {turned.data(), turned.data() + turned.size()};
}

// The eigenvalues of T are i times whole numbers.
MatrixXd exponential(const MatrixXd& generator) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(generator.transpose() * generator);
  MatrixXd even = solver.eigenvectors();
  MatrixXd odd = even;
  for (int k = 0; k < even.cols(); ++k) {
    const double turns = std::round(std::sqrt(std::abs(solver.eigenvalues()[k])));
    even.col(k) *= std::cos(2 * pi / 3 * turns);
    odd.col(k) *= std::sin(2 * pi / 3 * turns) / std::max(turns, 1.0);
  }
  even += generator * odd;
  return even * solver.eigenvectors().transpose();
}

struct Link {
  int to;
  int from;
  double entry;
};

// Each set of states that the links join has a block.
std::vector<Block> blocks_of(int count, const std::vector<Link>& links) {
  std::vector<int> roots(count);
  std::iota(roots.begin(), roots.end(), 0);
  const auto root_of = [&roots](int state) {
    while (roots[state] != state) state = roots[state] = roots[roots[state]];
    return state;
  };
  for (const Link& link : links) roots[root_of(link.to)] = root_of(link.from);
  std::map<int, Block> blocks;
  std::vector<int> places(count);
  for (int state = 0; state < count; ++state) {
    std::vector<int>& members = blocks[root_of(state)].members;
    places[state] = static_cast<int>(members.size());
    members.push_back(state);
  }
  std::map<int, MatrixXd> generators;
  for (const auto& [root, block] : blocks) {
    const int size = static_cast<int>(block.members.size());
    generators[root].setZero(size, size);
  }
  for (const auto [to, from, entry] : links) {
    MatrixXd& own = generators[root_of(to)];
    own(places[to], places[from]) = entry;
    own(places[from], places[to]) = -entry;
  }
  std::vector<Block> all;
  all.reserve(blocks.size());
  for (auto& [root, block] : blocks)
    all.push_back({std::move(block.members), row_by_row(exponential(generators[root]))});
  return all;
}

}  // namespace

struct Rotation::Known {
  // The eigenvectors of any invariant of O(4) have a definite spin, wherever that tells them apart.
  const MatrixXd& spins(const Rotation& own, int nx, int ny) {
    const auto [place, is_new] = couplings.try_emplace({nx, ny});
    if (is_new) {
      const MatrixXd up =
          cosine(own.orbitals(nx, ny), own.orbitals(nx + 1, ny + 1), own.total_l_, nx, ny, 1);
      if (up.cols() > 0)
        place->second = Eigen::SelfAdjointEigenSolver<MatrixXd>(up.transpose() * up).eigenvectors();
    }
    return place->second;
  }

  const MatrixXd& coupled_cosine(const Rotation& own, int nx, int ny, int change) {
    const auto [place, is_new] = cosines.try_emplace({nx, ny, change});
    if (is_new) {
      place->second = spins(own, nx + 1, ny + change).transpose() *
                      cosine(own.orbitals(nx, ny), own.orbitals(nx + 1, ny + change), own.total_l_,
                             nx, ny, change) *
                      spins(own, nx, ny);
    }
    return place->second;
  }

  std::map<std::array<int, 2>, MatrixXd> couplings;
  std::map<std::array<int, 3>, MatrixXd> cosines;
};

Rotation::Rotation(int total_l, bool odd)
    : total_l_(total_l), odd_(odd), known_(std::make_unique<Known>()) {}
Rotation::Rotation(Rotation&&) noexcept = default;
Rotation& Rotation::operator=(Rotation&&) noexcept = default;
Rotation::~Rotation() = default;

Orbitals Rotation::orbitals(int nx, int ny) const {
  Orbitals all;
  for (int lx = 0; lx <= nx; ++lx) {
    for (int ly = std::abs(lx - total_l_); ly <= std::min(ny, lx + total_l_); ++ly) {
      if (((lx + ly) % 2 == 1) == odd_) all.push_back({lx, ly});
    }
  }
  return all;
}

std::vector<double> Rotation::coupling(int nx, int ny) {
  return row_by_row(known_->spins(*this, nx, ny).transpose());
}

std::vector<Block> Rotation::blocks(int degree) {
  std::map<std::array<int, 2>, int> starts;
  int count = 0;
  for (int sum = degree % 2; sum <= degree; sum += 2) {
    for (int nx = 0; nx <= sum; ++nx) {
      starts[{nx, sum - nx}] = count;
      count += static_cast<int>(orbitals(nx, sum - nx).size());
    }
  }
  // The part of T that raises nx is x̂·ŷ times a factor from the functions of u.
  std::vector<Link> links;
  for (const auto& [degrees, start] : starts) {
    const auto [nx, ny] = degrees;
    const int j = (degree - nx - ny) / 2;
    for (const int change : {-1, 1}) {
      const auto end = starts.find({nx + 1, ny + change});
      if (end == starts.end()) continue;
      const double factor = change > 0 ? -2 * std::sqrt(j * (j + nx + ny + 3.0))
                                       : 2 * std::sqrt((j + ny + 1.0) * (j + nx + 2));
      const MatrixXd& own = known_->coupled_cosine(*this, nx, ny, change);
      for (int at = 0; at < own.size(); ++at) {
        const int rows = static_cast<int>(own.rows());
        if (std::abs(own(at)) > forbidden)
          links.push_back({end->second + at % rows, start + at / rows, factor * own(at)});
      }
    }
  }
  return blocks_of(count, links);
}

}  // namespace secondsheet::three_body
