#include "secondsheet/systems/three_body/spectator.hpp"

#include <algorithm>

#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/numerics/quadrature.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/angular_rule.hpp"

namespace secondsheet::three_body {
namespace {

constexpr int functions =
    3;  // S between upper components, between lower ones, and from one to the other
constexpr int most_z_nodes = 400;
constexpr int most_u_nodes = 120;

// The highest ly that goes with an nx.
int last_orbital(const States& states, int nx) {
  return std::min(states.top - nx, nx + states.two_spin + (states.two_j + states.two_spin) / 2);
}

}  // namespace

// Gauss rules in u and z, with the harmonics at their nodes.
class Spectator::Rules {
 public:
  Rules(const States& states, int u_order, int z_order)
      : u(gauss_legendre(u_order).nodes), states_(states) {
    const std::vector<double>& weights = gauss_legendre(u_order).weights;
    std::vector<double> values;
    for (const Sector& sector : states.sectors) {
      hyperangular(sector.nx, sector.ny, sector.count, u, values);
      std::vector<double>& turned = columns_.emplace_back(u_order * padded(sector.count));
      for (int at = 0; at < sector.count * u_order; ++at) {
        const int k = at % u_order;
        turned[k * padded(sector.count) + at / u_order] =
            values[at] * weights[k] * (1 - u[k] * u[k]);
      }
      rows_.push_back(values);
    }
    harmonics_.resize(states.top + 1);
    for (int k = 0; k < z_order; ++k) {
      angles.push_back(harmonic::chebyshev_angle(k, z_order));
      const double root = std::sqrt(pi / (z_order + 1)) * std::sin(angles[k]);
      for (int l = 0; l <= states.top; ++l) {
        harmonics_[l].resize(static_cast<std::size_t>(states.top + 1) * z_order);
        int n = l;
        for (const double value :
             harmonic::Basis{l, 1, states.top + 1 - l}.values(std::cos(angles[k])))
          harmonics_[l][n++ * z_order + k] = root * value;
      }
    }
  }

  // As [z][function][real or imaginary][u].
  [[nodiscard]] std::vector<double> sample(const std::function<quarks::Sigma(Complex)>& propagator,
                                           double rho, Complex shift) const {
    const std::size_t count = u.size();
    std::vector<double> all(angles.size() * functions * 2 * count);
    for (std::size_t k = 0; k < angles.size(); ++k) {
      const Complex unit = std::polar(1.0, angles[k]);
      for (std::size_t i = 0; i < count; ++i) {
        const double r = rho * std::sqrt((1 - u[i]) / 3);
        const Complex time = r * unit.real() + shift;
        const double space = r * unit.imag();
        const auto [scalar, vector] = propagator(time * time + space * space);
        const Complex along = -imaginary_unit * time * vector;
        double* own = &all[k * functions * 2 * count + i];
        for (const Complex value : {scalar + along, scalar - along, vector * space}) {
          own[0] = value.real();
          own[count] = value.imag();
          own += 2 * count;
        }
      }
    }
    return all;
  }

  // Of one function between two orbitals, as [n'][n][real or imaginary][u], for degrees up to
  // `top`.
  [[nodiscard]] std::vector<double> integrals(const std::vector<double>& samples, int function,
                                              int to, int from, int top) const {
    const int z_order = static_cast<int>(angles.size());
    const int width = 2 * static_cast<int>(u.size());
    const int size = states_.top + 1;
    std::vector<double> all(static_cast<std::size_t>(size) * size * width);
    std::vector<double> products(static_cast<std::size_t>(size) * z_order);
    for (int out = to; out <= top; ++out) {
      for (int at = from * z_order; at < (top + 1) * z_order; at += z_order) {
        for (int k = 0; k < z_order; ++k)
          products[at + k] = harmonics_[to][out * z_order + k] * harmonics_[from][at + k];
      }
      add_matrix_product(top + 1 - from, z_order, width, {&products[from * z_order], z_order},
                         {&samples[function * width], functions * width},
                         {&all[(out * size + from) * width], width});
    }
    return all;
  }

  // The real part of the matrix on (ny, j) times i to the power `turns`.
  void project(const std::vector<double>& integrals, bool transposed, int nx, int to, int from,
               int turns, int rows, Rows<double> matrix) const {
    const int count = static_cast<int>(u.size());
    const int size = states_.top + 1;
    Buffer<double> left(static_cast<std::size_t>(rows) * count);
    for (int in = from; nx + in <= states_.top; ++in) {
      double* target = left.data();
      vectorised([&] {
        for (int out = to; nx + out <= states_.top; ++out) {
          const int phase = ((in - from) - (out - to) + turns + 4 * size) % 4;
          const double* const own =
              &integrals[((transposed ? in * size + out : out * size + in) * 2 + phase % 2) *
                         count];
          const Lanes sign = broadcast(phase == 1 || phase == 2 ? -1.0 : 1.0);
          const std::vector<double>& values = rows_[index(nx, out)];
          for (std::size_t start = 0; start < values.size(); start += count) {
            for (int k = 0; k < count; k += lane_count, target += lane_count)
              store(target, sign * load(own + k) * load(&values[start + k]));
          }
        }
      });
      const int columns = states_.sector(nx, in).count;
      add_matrix_product(rows, count, padded(columns), {left.data(), count},
                         {columns_[index(nx, in)].data(), padded(columns)}, matrix);
      matrix.data += columns;
    }
  }

  std::vector<double> u;
  std::vector<double> angles;

 private:
  [[nodiscard]] std::ptrdiff_t index(int nx, int ny) const {
    return &states_.sector(nx, ny) - states_.sectors.data();
  }

  const States& states_;
  std::vector<std::vector<double>> rows_;       // of each sector, as [j][u]
  std::vector<std::vector<double>> columns_;    // with the weights, as [u][j]
  std::vector<std::vector<double>> harmonics_;  // of each l, as [n][z], with the root of the weight
};

// A row of a matrix has room for a whole lane past its end.
Spectator::Spectator(const States& states)
    : states_(states),
      places_(static_cast<std::size_t>(states.top + 1) * (states.top + 2)),
      kinds_(1 + *std::max_element(states.flavours.spectators.begin(),
                                   states.flavours.spectators.end())) {
  for (int nx = 0; nx <= states.top; ++nx) {
    for (int ly = last_orbital(states, nx); ly >= 0; --ly) {
      Place& own = places_[nx * (states.top + 2) + ly];
      for (int ny = ly; nx + ny <= states.top; ++ny) own.size += states.sector(nx, ny).count;
      const int next = place(nx, ly + 1).size;
      const std::array<int, 4> rows{own.size, own.size, next, own.size};
      for (int part = upper; part <= (states.two_spin == 0 ? upper : lowering); ++part) {
        own.starts[part] = size_;
        size_ += static_cast<std::size_t>(rows[part]) *
                 ((part == lowering ? next : own.size) + lane_count);
      }
      for (int kind = 0; kind < kinds_; ++kind) {
        add_group(nx, 2 * ly + states.two_spin, kind, true);
        if (states.two_spin > 0) add_group(nx, 2 * ly + 1, kind, false);
      }
    }
  }
}

void Spectator::add_group(int nx, int two_spectator_j, int kind, bool is_upper) {
  Group group{nx, two_spectator_j / 2, kind, is_upper, {}, 0};
  for (int step = 0; step <= states_.two_spin; ++step) {
    std::vector<std::array<int, 2>> columns;  // a channel, and an entry of its row
    for (int c = 0; c < static_cast<int>(states_.channels.size()); ++c) {
      const Channel& own = states_.channels[c];
      if (own.lx > nx || own.ly != group.ly + step || own.two_spectator_j != two_spectator_j)
        continue;
      const int lane = (states_.third(own, 0) > 0) == (is_upper == (step == 0)) ? 0 : 2;
      for (int f = 0; f < states_.flavours.size(); ++f) {
        if (states_.flavours.spectators[f] == kind) columns.push_back({c, f * lane_count + lane});
      }
    }
    if (step == 0) group.pairs = static_cast<int>(columns.size());
    for (int ny = group.ly + step; nx + ny <= states_.top; ++ny) {
      const Sector& sector = states_.sector(nx, ny);
      for (const int start : sector.starts) {
        for (const auto [c, entry] : columns)
          group.entries[step].push_back((start + sector.rows[c]) * states_.width() + entry);
      }
    }
  }
  if (group.pairs > 0) groups_.push_back(std::move(group));
}

Slice Spectator::matrices_at(const Rules& rules, const std::vector<double>& samples,
                             int parts) const {
  Slice all;
  for (int part = 0; part < parts; ++part) all[part].assign(size_, 0.0);
  for (int ly = 0; ly <= states_.top; ++ly) {
    std::vector<int> partners;
    for (int nx = 0; nx <= states_.top; ++nx) {
      if (place(nx, ly).size > 0) partners.push_back(nx);
    }
    for (int function = 0; !partners.empty() && function <= 2 * states_.two_spin; ++function) {
      const int to = ly + (function == raising ? 1 : 0);
      const std::vector<double> own =
          rules.integrals(samples, function, to, ly, states_.top - partners[0]);
      for (const int nx : partners) {
        const Place& from = place(nx, ly);
        const int rows = place(nx, to).size;
        // The imaginary part is the real part over i. From an upper component to a lower is -σ·ŷ.
        for (int part = 0; part < parts && rows > 0; ++part) {
          rules.project(own, false, nx, to, ly, 3 * part + (function == raising ? 2 : 0), rows,
                        {&all[part][from.starts[function]], from.size + lane_count});
          if (function != raising) continue;
          rules.project(own, true, nx, ly, to, 3 * part, from.size,
                        {&all[part][from.starts[lowering]], rows + lane_count});
        }
      }
    }
  }
  return all;
}

void Spectator::fill(const Hyperradii& radii, const Propagators& propagators, Complex shift,
                     Complex pole, int threads) {
  // The pole lies this far from the real axis of k₄, and makes a peak of about this width across
  // it.
  const double gap = pole.real() - shift.imag();
  const double across = std::sqrt(gap * (pole.real() + shift.imag()));
  const double reach = radii.scale + std::abs(pole.imag()) + std::abs(shift.real());
  const double effort = 1 + states_.top / 12.0;
  const double z_order = states_.top + 6 + effort * reach / gap;
  const double u_order = 0.5 * states_.top + 6 + 2.5 * effort * reach / across;
  const Rules rules(states_, padded(static_cast<int>(std::min<double>(u_order, most_u_nodes))),
                    static_cast<int>(std::min<double>(z_order, most_z_nodes)));
  matrices_.assign(static_cast<std::size_t>(radii.size()) * kinds_, {});
  parallel_for(matrices_.size(), threads, [&](std::size_t k) {
    matrices_[k] =
        matrices_at(rules, rules.sample(propagators.at[k % kinds_], radii.radii[k / kinds_], shift),
                    shift.real() == 0 ? 1 : 2);
  });
}

// The sign of -iγ·ŷ changes with that of γ₄, and goes into the rows of the higher ly.
void Spectator::apply(int node, Slice& slice) const {
  const int parts = slice[1].empty() ? 1 : 2;
  Buffer<double> from;
  Buffer<double> to;
  Buffer<double> turned;
  for (const Group& group : groups_) {
    const Slice& matrices = matrices_[node * kinds_ + group.kind];
    const std::array<const Place*, 2> both{&place(group.nx, group.ly),
                                           &place(group.nx, group.ly + 1)};
    const std::array<int, 2> sizes{both[0]->size, states_.two_spin * both[1]->size};
    const int half = padded(2 * group.pairs);
    const int width = parts * half;
    const auto for_each_pair = [&](double* own, const auto& visit) {
      for (int step = 0; step < 2; ++step) {
        const double sign = step == 1 && !group.is_upper ? -1 : 1;
        for (const int *entries = group.entries[step].data(),
                       *end = entries + group.entries[step].size();
             entries != end; entries += group.pairs) {
          for (int part = 0; part < parts; ++part, own += half) {
            for (int k = 0; k < group.pairs; ++k)
              visit(own + 2 * k, &slice[part][entries[k]], sign);
          }
        }
      }
    };
    from.assign(static_cast<std::size_t>(sizes[0] + sizes[1]) * width, 0.0);
    to = from;
    for_each_pair(from.data(), [](double* own, const double* entry, double sign) {
      own[0] = sign * entry[0];
      own[1] = sign * entry[1];
    });
    const auto multiply = [&](const Buffer<double>& matrix, const Buffer<double>& x) {
      const std::array<std::size_t, 4> starts{both[0]->starts[group.is_upper ? upper : lower],
                                              both[0]->starts[lowering], both[0]->starts[raising],
                                              both[1]->starts[group.is_upper ? lower : upper]};
      for (int k = 0; k < 4; ++k) {
        add_matrix_product(sizes[k / 2], sizes[k % 2], width,
                           {matrix.data() + starts[k], sizes[k % 2] + lane_count},
                           {x.data() + k % 2 * sizes[0] * width, width},
                           {to.data() + k / 2 * sizes[0] * width, width});
      }
    };
    multiply(matrices[0], from);
    if (!matrices[1].empty()) {
      turned.resize(from.size());
      for (std::size_t start = 0; start < from.size(); start += width) {
        for (int k = 0; k < half; ++k) {
          turned[start + k] = -from[start + half + k];
          turned[start + half + k] = from[start + k];
        }
      }
      multiply(matrices[1], turned);
    }
    for_each_pair(to.data(), [](const double* own, double* entry, double sign) {
      entry[0] = sign * own[0];
      entry[1] = sign * own[1];
    });
  }
}

}  // namespace secondsheet::three_body
