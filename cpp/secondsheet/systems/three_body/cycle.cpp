#include "secondsheet/systems/three_body/cycle.hpp"

#include <algorithm>
#include <numeric>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/numerics/wigner.hpp"

namespace secondsheet::three_body {
namespace {

// Twice the pair's spin and twice the total one. Three scalars have only the first, with 0 for
// both.
constexpr std::array<std::array<int, 2>, 3> spin_states{{{0, 1}, {2, 1}, {2, 3}}};

double permuted_spin(int to, int from, int two_spin) {
  if (two_spin == 0 || to == 2 || from == 2) return to == from ? 1 : 0;
  return to == from ? -0.5 : (to - from) * std::sqrt(0.75);
}

// Between two lanes in which the product of the three γ₄ has this sign.
double permuted_lane(int to, int from, int sign) {
  double sum = 0;
  for (int first = 0; first < 2; ++first) {
    for (int second = 0; second < 2; ++second) {
      const int third = (first + second + (sign < 0 ? 1 : 0)) % 2;
      sum += lane_factor(to, first, second) * lane_factor(from, second, third);
    }
  }
  return sum;
}

}  // namespace

int RowMixing::keep(const std::vector<double>& matrix, int size, bool transposed) {
  const int start = static_cast<int>(matrices_.size());
  matrices_.resize(start + padded(size) * size);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      matrices_[start + (row / lane_count * size + column) * lane_count + row % lane_count] =
          matrix[transposed ? column * size + row : row * size + column];
    }
  }
  return start;
}

void RowMixing::use(int matrix, const std::vector<int>& rows) {
  uses_.push_back({matrix, static_cast<int>(rows_.size()), static_cast<int>(rows.size())});
  rows_.insert(rows_.end(), rows.begin(), rows.end());
}

template <int Groups>
void RowMixing::apply_to_lanes(const double* from, double* to, int width) const {
  vectorised([&] {
    for (const Use use : uses_) {
      const double* entry = &matrices_[use.matrix];
      const int* const rows = &rows_[use.first];
      for (int first = 0; first < use.size; first += lane_count) {
        Lanes sums[lane_count][Groups] = {};
        for (int column = 0; column < use.size; ++column, entry += lane_count) {
          const double* const own = from + rows[column] * width;
          for (int i = 0; i < lane_count; ++i) {
            for (int g = 0; g < Groups; ++g)
              sums[i][g] = sums[i][g] + broadcast(entry[i]) * load(own + g * lane_count);
          }
        }
        for (int i = 0; i < lane_count; ++i) {
          for (int g = 0; g < Groups; ++g) {
            if (first + i < use.size)
              store(to + rows[first + i] * width + g * lane_count, sums[i][g]);
          }
        }
      }
    }
  });
}

void RowMixing::apply(const double* from, double* to, int width) const {
  int done = 0;
  for (; done + 3 * lane_count <= width; done += 3 * lane_count)
    apply_to_lanes<3>(from + done, to + done, width);
  if (width - done == 2 * lane_count) apply_to_lanes<2>(from + done, to + done, width);
  if (width - done == lane_count) apply_to_lanes<1>(from + done, to + done, width);
}

const Cycles::Recoupling& Cycles::recoupling(const States& states, const Channel* first,
                                             int count) {
  const auto [place, is_new] = recouplings_.try_emplace({first->lx, first->ly});
  Recoupling& own = place->second;
  if (!is_new) return own;
  const int lx = first->lx;
  const int ly = first->ly;
  for (int l = std::abs(lx - ly); l <= lx + ly; ++l) {
    for (int spin = 0; spin <= 2 * states.two_spin; ++spin) {
      const int pair = spin_states[spin][0];
      const int total = states.two_spin * spin_states[spin][1];
      if (!is_triangle(2 * l, total, states.two_j)) continue;
      own.states.push_back({l, spin});
      for (const Channel* c = first; c != first + count; ++c) {
        const double size =
            (2 * l + 1.0) * (total + 1) * (2 * c->pair_j + 1) * (c->two_spectator_j + 1);
        own.forward.push_back(2 * c->pair_spin != pair
                                  ? 0
                                  : std::sqrt(size) *
                                        nine_j({2 * lx, 2 * ly, 2 * l, pair, states.two_spin, total,
                                                2 * c->pair_j, c->two_spectator_j, states.two_j}));
      }
    }
  }
  own.back.resize(own.forward.size());
  for (int to = 0; to < count; ++to) {
    for (int from = 0; from < count; ++from) {
      if (own.states[to][0] != own.states[from][0]) continue;
      const double factor = permuted_spin(own.states[to][1], own.states[from][1], states.two_spin);
      for (int c = 0; c < count; ++c)
        own.back[c * count + from] += own.forward[to * count + c] * factor;
    }
  }
  return own;
}

CycleOfDegree Cycles::make(const States& states, int degree) {
  CycleOfDegree made;
  // For each L, parity and state of the spins, the rows of all sectors in turn.
  using Kind = std::array<int, 3>;
  std::map<Kind, std::vector<int>> kinds;
  std::map<std::array<int, 2>, std::array<int, 2>> stored;
  const auto rotation = [this](const Kind& kind) -> Rotation& {
    return rotations_.try_emplace({kind[0], kind[1]}, kind[0], kind[1] == 1).first->second;
  };
  for (const Sector& sector : states.sectors) {
    if (sector.nx + sector.ny > degree || (degree - sector.nx - sector.ny) % 2 != 0) continue;
    std::map<Kind, std::vector<int>> here;
    for (auto c = sector.channels.begin(); c != sector.channels.end();) {
      const Channel& first = states.channels[*c];
      const auto end = std::find_if(c, sector.channels.end(), [&](int other) {
        return states.channels[other].lx != first.lx || states.channels[other].ly != first.ly;
      });
      const int count = static_cast<int>(end - c);
      const Recoupling& own = recoupling(states, &first, count);
      const auto [known, is_new] = stored.try_emplace({first.lx, first.ly});
      if (is_new)
        known->second = {made.steps[0].keep(own.forward, count),
                         made.steps[4].keep(own.back, count)};
      std::vector<int> rows;
      rows.reserve(count);
      for (const auto [l, spin] : own.states) {
        rows.push_back(static_cast<int>(made.odd.size()));
        here[{l, (first.lx + first.ly) % 2, spin}].push_back(rows.back());
        made.total_l.push_back(l);
        made.odd.push_back((first.lx + first.ly) % 2 == 1);
      }
      made.steps[0].use(known->second[0], rows);
      made.steps[4].use(known->second[1], rows);
      c = end;
    }
    for (const auto& [kind, rows] : here) {
      const std::vector<double> matrix = rotation(kind).coupling(sector.nx, sector.ny);
      const int size = static_cast<int>(rows.size());
      made.steps[1].use(made.steps[1].keep(matrix, size), rows);
      made.steps[3].use(made.steps[3].keep(matrix, size, true), rows);
      kinds[kind].insert(kinds[kind].end(), rows.begin(), rows.end());
    }
  }
  for (auto first = kinds.begin(); first != kinds.end();) {
    check_interrupt();
    const auto end = kinds.lower_bound({first->first[0], first->first[1] + 1, 0});
    for (const Block& block : rotation(first->first).blocks(degree)) {
      const int matrix = made.steps[2].keep(block.matrix, static_cast<int>(block.members.size()));
      for (auto kind = first; kind != end; ++kind) {
        std::vector<int> rows = block.members;
        for (int& row : rows) row = kind->second[row];
        made.steps[2].use(matrix, rows);
      }
    }
    first = end;
  }
  return made;
}

std::shared_ptr<const CycleOfDegree> Cycles::of(const States& states, int degree) {
  const std::lock_guard<std::mutex> lock(mutex_);
  std::shared_ptr<const CycleOfDegree>& own = degrees_[degree];
  if (!own) own = std::make_shared<const CycleOfDegree>(make(states, degree));
  return own;
}

Cycle::Cycle(const States& states, Cycles& cycles) : states_(states) {
  for (int degree = 0; degree <= states.top; ++degree)
    degrees_.push_back(cycles.of(states, degree));
  for (int odd = 0; odd < 2; ++odd) {
    for (int at = 0; at < lane_count * lane_count; ++at)
      lanes_[odd][at] = permuted_lane(at % lane_count, at / lane_count,
                                      odd == 0 ? states.parity : -states.parity);
  }
}

void Cycle::permute_lanes(const CycleOfDegree& own, const double* from, double* to) const {
  const int count = states_.flavours.size();
  const double* const flavours = states_.flavours.cycle.data();
  vectorised([&] {
    for (const bool odd : own.odd) {
      const double* const columns = lanes_[odd ? 1 : 0].data();
      Lanes turned[max_flavours];
      for (int f = 0; f < count; ++f, from += lane_count) {
        turned[f] = Lanes{};
        for (int lane = 0; lane < lane_count; ++lane)
          turned[f] = turned[f] + broadcast(from[lane]) * load(columns + lane * lane_count);
      }
      for (int f = 0; f < count; ++f, to += lane_count) {
        Lanes sum{};
        for (int g = 0; g < count; ++g) sum = sum + broadcast(flavours[f * count + g]) * turned[g];
        store(to, sum);
      }
    }
  });
}

void Cycle::apply(Buffer<double>& slice) const {
  const int width = states_.width();
  Buffer<double> spare(degrees_.back()->odd.size() * width);
  for (int degree = 0; degree <= states_.top; ++degree) {
    double* from = slice.data() + static_cast<std::size_t>(states_.degree_starts[degree]) * width;
    double* to = spare.data();
    for (const RowMixing& step : degrees_[degree]->steps) {
      step.apply(from, to, width);
      std::swap(from, to);
    }
    permute_lanes(*degrees_[degree], from, to);
  }
}

std::vector<int> Cycle::to_total_l(Buffer<double>& slice) const {
  const Buffer<double> from = slice;
  std::vector<int> all;
  for (const auto& own : degrees_) {
    const std::size_t start = all.size() * states_.width();
    own->steps[0].apply(from.data() + start, slice.data() + start, states_.width());
    all.insert(all.end(), own->total_l.begin(), own->total_l.end());
  }
  return all;
}

}  // namespace secondsheet::three_body
