// The permutation f(1, 2, 3) → f(2, 3, 1). It is exact, and the same at every hyperradius and mass.
#pragma once

#include <memory>
#include <mutex>

#include "secondsheet/systems/three_body/rotation.hpp"
#include "secondsheet/systems/three_body/states.hpp"

namespace secondsheet::three_body {

/// Small matrices, each of which mixes some of the rows of a slice. Every row is in one.
class RowMixing {
 public:
  /// Returns a number by which `use` knows the matrix.
  int keep(const std::vector<double>& matrix, int size, bool transposed = false);
  void use(int matrix, const std::vector<int>& rows);

  void apply(const double* from, double* to, int width) const;

 private:
  struct Use {
    int matrix;
    int first;
    int size;
  };
  template <int Groups>
  void apply_to_lanes(const double* from, double* to, int width) const;

  std::vector<double> matrices_;  ///< each as [four rows][column][row]
  std::vector<int> rows_;
  std::vector<Use> uses_;
};

/// For the rows of one degree.
struct CycleOfDegree {
  /// To the total orbital and spin, and on to the spins of O(4). Then the rotation, and back.
  std::array<RowMixing, 5> steps;
  std::vector<int> total_l;  ///< of each row after the first step
  std::vector<bool> odd;     ///< whether lx + ly is
};

/// Makes each degree once. Its methods may be called from several threads at once.
class Cycles {
 public:
  std::shared_ptr<const CycleOfDegree> of(const States& states, int degree);

 private:
  /// Between the channels of one lx and ly, and their total orbitals and spins.
  struct Recoupling {
    std::vector<std::array<int, 2>> states;  ///< L, and the number of the spin's state
    std::vector<double> forward;
    std::vector<double> back;  ///< with the permutation of the spins
  };
  const Recoupling& recoupling(const States& states, const Channel* first, int count);
  CycleOfDegree make(const States& states, int degree);

  std::mutex mutex_;
  std::map<int, std::shared_ptr<const CycleOfDegree>> degrees_;
  std::map<std::array<int, 2>, Recoupling> recouplings_;
  std::map<std::array<int, 2>, Rotation> rotations_;
};

class Cycle {
 public:
  /// `states` must outlive it.
  Cycle(const States& states, Cycles& cycles);

  void apply(Buffer<double>& slice) const;

  /// Changes a slice to total orbitals and spins, and gives the L of each row.
  std::vector<int> to_total_l(Buffer<double>& slice) const;

 private:
  void permute_lanes(const CycleOfDegree& own, const double* from, double* to) const;

  const States& states_;
  std::vector<std::shared_ptr<const CycleOfDegree>> degrees_;
  std::array<std::array<double, 16>, 2> lanes_{};  ///< for even and odd orbitals, column by column
};

}  // namespace secondsheet::three_body
