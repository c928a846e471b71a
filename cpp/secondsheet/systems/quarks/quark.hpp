// What a meson asks of a quark.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/systems/quarks/shifted_quark.hpp"

namespace secondsheet::quarks {

/// S = scalar - i p̸ vector.
struct Sigma {
  Complex scalar;
  Complex vector;
};

/// One term residue/(p² + mass²), with Re mass > 0.
struct QuarkPole {
  Complex mass;
  Sigma residue;
};

Propagator masses_of(const std::vector<QuarkPole>& poles);

/// A bare propagator that is known at every momentum, with its poles.
class Continued {
 public:
  virtual ~Continued() = default;
  [[nodiscard]] virtual Sigma at(Complex p_squared) const = 0;
  [[nodiscard]] static std::size_t bytes() { return 0; }

  std::vector<QuarkPole> poles;  ///< by increasing Re mass, with the conjugates
  double reach = infinity;       ///< the largest share of the momentum that it may be given
  double known = infinity;       ///< the Re mass up to which all poles are listed
  double z2 = 1;
  double noise = 0;  ///< relative
};

/// A bare propagator on the nodes of a grid, at any shift that the grid serves.
class Line {
 public:
  virtual ~Line() = default;
  [[nodiscard]] virtual Samples at(Complex shift, double tolerance) = 0;
  [[nodiscard]] virtual double z2() const = 0;
  [[nodiscard]] virtual double noise() const = 0;
};

/// Nodes past `furthest` get zeros.
std::unique_ptr<Line> line_of(std::shared_ptr<const Continued> quark,
                              std::shared_ptr<const GluonGrid> grid, double furthest);

/// Its methods may be called from several threads at once.
class Quark {
 public:
  explicit Quark(std::shared_ptr<const Interaction> own) : interaction(std::move(own)) {}
  Quark(const Quark&) = delete;
  Quark& operator=(const Quark&) = delete;
  virtual ~Quark() = default;

  /// The renormalised A, B and M.
  [[nodiscard]] virtual std::vector<Estimate> dressings(Complex p_squared, double rtol) const = 0;

  /// For each of the first poles, with one of a conjugate pair: its squared mass, and the residues
  /// of the vector and the scalar part of the renormalised propagator.
  [[nodiscard]] virtual std::vector<Estimate> poles(int count, double rtol) const = 0;

  /// The nearest poles, well enough to lay out a grid for momenta up to Im p = `shift`.
  [[nodiscard]] virtual Propagator rough_poles(double shift) const = 0;

  /// Null if it is known only short of its poles. Even and odd turns may differ by their errors.
  [[nodiscard]] virtual std::shared_ptr<const Continued> continued(int turn) const = 0;

  /// Whether `continued` is as cheap as a `line`.
  [[nodiscard]] virtual bool is_closed_form() const = 0;

  /// On a real path, where its poles lie at about Im p = `reach`.
  [[nodiscard]] virtual std::unique_ptr<Line> line(std::shared_ptr<const GluonGrid> grid,
                                                   double reach, double tolerance) const = 0;

  const std::shared_ptr<const Interaction> interaction;
};

/// A renormalised propagator that is a sum of poles, of which complex ones come in pairs.
std::shared_ptr<const Quark> pole_quark(std::shared_ptr<const Interaction> interaction,
                                        std::vector<QuarkPole> poles, double z2);

/// The values that `Quark::poles` lists, from bare residues.
std::vector<Reading> readings_of(const std::vector<QuarkPole>& poles, int count, double z2,
                                 double noise);

}  // namespace secondsheet::quarks
