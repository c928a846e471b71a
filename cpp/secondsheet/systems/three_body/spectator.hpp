// The propagator of the third particle, at the momentum k₃ + shift e₄.
//
// At each hyperradius it is a matrix on (ny, j), for each nx and ly. Only it depends on the mass.
#pragma once

#include "secondsheet/systems/three_body/constituents.hpp"
#include "secondsheet/systems/three_body/states.hpp"

namespace secondsheet::three_body {

/// The real and the imaginary part of a slice. The second is empty if it vanishes.
using Slice = std::array<Buffer<double>, 2>;

class Spectator {
 public:
  /// `states` must outlive it.
  explicit Spectator(const States& states);

  /// That of the matrices of one kind of particle at one hyperradius, if they are real.
  [[nodiscard]] std::size_t bytes() const { return size_ * sizeof(double); }

  /// The nearest `pole` sets the orders of the rules.
  void fill(const Hyperradii& radii, const Propagators& propagators, Complex shift, Complex pole,
            int threads);

  void apply(int node, Slice& slice) const;

 private:
  /// The matrices that start from one nx and ly.
  enum Part : std::uint8_t { upper, lower, raising, lowering };
  struct Place {
    int size = 0;  ///< of the (ny, j)
    std::array<std::size_t, 4> starts{};
  };
  /// The channels that share their matrices. Each has one j of the spectator, and so up to two ly.
  struct Group {
    int nx;
    int ly;  ///< the lower one
    int kind;
    bool is_upper;  ///< at that ly
    /// For each of the two and each (ny, j), where its pairs of lanes lie in a slice.
    std::array<std::vector<int>, 2> entries;
    int pairs;
  };
  class Rules;

  void add_group(int nx, int two_spectator_j, int kind, bool is_upper);
  [[nodiscard]] const Place& place(int nx, int ly) const {
    return places_[nx * (states_.top + 2) + ly];
  }
  [[nodiscard]] Slice matrices_at(const Rules& rules, const std::vector<double>& samples,
                                  int parts) const;

  const States& states_;
  std::vector<Place> places_;
  std::size_t size_ = 0;
  int kinds_;
  std::vector<Group> groups_;
  std::vector<Slice> matrices_;  ///< [node][kind]
};

}  // namespace secondsheet::three_body
