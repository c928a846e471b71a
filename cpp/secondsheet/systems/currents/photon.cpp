#include "secondsheet/systems/currents/photon.hpp"

#include <algorithm>

#include "secondsheet/solvers/driven.hpp"
#include "secondsheet/systems/currents/judged.hpp"

namespace secondsheet::currents {
namespace {

using quarks::GridNeeds;
using quarks::GridPlanner;
using quarks::Ladder;
using quarks::Meson;
using Places = std::vector<std::array<double, 2>>;

constexpr double least_threshold_gap = 0.01;  // in ranges of the kernel
constexpr double tail_end = 3;                // over the plateau, which is about the gluon's cutoff
constexpr int circle_points = 3;              // in the upper half plane
// Below this share of the kernel's range, a momentum is reached by extrapolation. Nearer to 0 the
// errors of the kernel would be divided by too small a power.
constexpr double least_momentum = 0.2;

Complex root_of_t(Complex q_squared) { return 0.5 * std::sqrt(q_squared); }

GridNeeds needs_at(const Meson& meson, double q_squared) {
  const double height = root_of_t(q_squared).imag();
  const double gap = least_threshold_gap * meson.interaction().range;
  if (height > meson.threshold(height) - gap) {
    throw Inaccessible("the quark's poles enter the integral just past Q² = " +
                       to_text(-std::pow(2 * (meson.threshold(infinity) - gap), 2)) +
                       " GeV²; stay above that");
  }
  return meson.needs_on_axis(root_of_t(q_squared));
}

// The radius past which a vertex is nearly bare.
double outer_scale(const GridNeeds& needs, const Meson& meson) {
  return modulus(needs.poles[0][0].mass) + meson.interaction().widest +
         needs.kinematics.sqrt_t.real();
}

Solved vertex_at(Ladder& ladder, const Meson& meson, const GridNeeds& needs, Complex q_squared,
                 double tolerance) {
  ladder.move_to(meson.kinematics(needs, root_of_t(q_squared)));
  ladder.level_off(outer_scale(needs, meson));
  Solved found = solve_vertex(ladder, tolerance);
  found.noise += ladder.quark_noise();
  return found;
}

std::vector<Estimate> converge_on_grids(const GridPlanner& planner, double rtol, double margin,
                                        const std::function<Readings(Resolution)>& solve) {
  const auto affords = [&planner](Resolution own) { return planner.affords(own); };
  try {
    return converge_with_sizes(rtol, {planner.affordable(3 + margin - std::log(rtol)) - 3, affords},
                               solve);
  } catch (const Inaccessible&) {
    // No pole is near at spacelike Q², but the quarks' peaks move out to k = Q/2.
    if (planner.needs().kinematics.sqrt_t.real() < modulus(planner.needs().poles[0][0].mass)) throw;
    throw Inaccessible("it needs more harmonics than the largest grid has; use a smaller Q²");
  }
}

using Functions = std::array<Complex, vertex_functions>;

// From the structures of Γ·e and Γ₄, whose names say how they depend on the direction across Q.
Functions functions_of(const std::function<Complex(const char*)>& across,
                       const std::function<Complex(const char*)>& along, Complex q, double time,
                       double space) {
  const Complex i = imaginary_unit;
  const Complex square = q * q;
  const Complex w = time * q;  // k·Q
  const double root_2 = std::sqrt(2.0);
  const Complex delta_a = -along("γ·Y1") / (2 * time * space);
  const Complex delta_b = i * along("Y0") / (2 * time);
  const Complex sigma_a = along("γ4 Y0") - 2 * time * time * delta_a;
  // The factors of (k·e) k̸ and of [e̸, k̸]/2, with k across Q.
  const Complex double_k = -3.0 * across("γ·Y2") / (root_2 * space * space);
  const Complex commutator = -std::sqrt(1.5) * across("γ5 γ4 γ·Y1") / space;
  const Complex f8 = -3.0 * i * across("γ4 γ·Y2") / (root_2 * space * space * q);
  const Complex f7 = (double_k - std::sqrt(3.0) * across("γ4 Y1") / (space * time)) / square;
  return {sigma_a,
          delta_a,
          delta_b,
          (across("γ·Y0") + across("γ·Y2") / root_2 - sigma_a - w * w * f7) / square,
          (commutator / (i * w) - f8) / square,
          i * (across("γ4 γ·Y0") + across("γ4 γ·Y2") / root_2 + time * commutator) / q,
          std::sqrt(1.5) * across("γ5 γ·Y1") / (space * q),
          (2.0 * delta_b - i * std::sqrt(3.0) * across("Y1") / space) / square,
          (double_k - 2.0 * delta_a) / square,
          f7,
          f8};
}

// The powers of the momenta in the structure of each function.
constexpr std::array<int, vertex_functions> dimensions{0, 2, 1, 2, 5, 1, 2, 3, 4, 4, 3};

// The functions are divided by powers of k and of its parts. Each place is replaced by a few that
// are safe, with the weights that extrapolate them in k².
struct SafePlaces {
  SafePlaces(const Places& wanted, double least_radius, int near_points) {
    for (const auto [r, z] : wanted) {
      const double cosine = std::clamp(std::abs(z), 1e-8, 1 - 1e-14);
      const double x = std::pow(r / least_radius, 2);
      starts.push_back(places.size());
      if (x >= 1) add(r, cosine, 1);
      for (int k = 1; x < 1 && k <= near_points; ++k) {
        double weight = 1;
        for (int j = 1; j <= near_points; ++j) weight *= j == k ? 1 : (x - j) / (k - j);
        add(least_radius * std::sqrt(k), cosine, weight);
      }
    }
    starts.push_back(places.size());
  }
  void add(double r, double z, double weight) {
    places.push_back({r, z});
    weights.push_back(weight);
  }

  Places places;
  std::vector<double> weights;
  std::vector<std::size_t> starts;
};

}  // namespace

PhotonVertex::PhotonVertex(const std::shared_ptr<const quarks::Quark>& quark, Places places)
    : transverse_({quark, quark}, 1, -1, -1, std::nullopt),
      longitudinal_({quark, quark}, 0, 1, -1, std::nullopt),
      places_(std::move(places)) {}

std::vector<Estimate> PhotonVertex::solve(const Request& request, const Point& point) const {
  if (places_.empty()) return {};
  const double wanted = point.sqrt_t.real();
  const double range = transverse_.interaction().range;
  GridNeeds own = needs_at(transverse_, wanted);
  own.furthest = (*std::max_element(places_.begin(), places_.end()))[0];
  own.least_degree += 2;  // f₂ stands with the fourth power of k·Q
  own.at_points = true;
  const GridPlanner planner(transverse_.interaction(), std::move(own));
  const GridNeeds& needs = planner.needs();
  const double scale = outer_scale(needs, transverse_);
  return converge_on_grids(planner, request.rtol, 2, [&](Resolution resolution) {
    // All is real at real Q², so an imaginary step away from 0 changes it only at second order.
    const double step = range * range * std::exp(-0.5 * resolution.depth);
    const Complex square{wanted, std::abs(wanted) < step ? step : 0};
    const double lost = 1 + range * range / modulus(square);
    const double tolerance = std::max(0.01 * std::exp(-resolution.depth) / lost, 1e-14);
    const SafePlaces safe(places_,
                          least_momentum * std::min(range, modulus(needs.poles[0][0].mass)),
                          1 + static_cast<int>(std::min(resolution.depth, 24.0) / 3));
    const auto grid = planner.grid(resolution);
    std::array<std::vector<Complex>, 2> images;
    double noise = 0;
    double bare = 0;
    for (int k = 0; k < 2; ++k) {
      const Meson& meson = k == 0 ? transverse_ : longitudinal_;
      Ladder ladder(meson, needs, grid, resolution.turn, tolerance);
      const Solved found = vertex_at(ladder, meson, needs, square, tolerance);
      images[k] = ladder.image(found.vector, safe.places);
      noise += found.noise * lost;
      bare = ladder.z2();
    }
    const auto functions_at = [&](std::size_t place) {
      const auto reader = [&](const Meson& meson, int k, const std::string& lead) {
        return [&, k, lead, &algebra = meson.algebra()](const char* name) {
          return images[k][place * algebra.names.size() + algebra.find(name)] +
                 (name == lead ? bare : 0);
        };
      };
      const auto [r, z] = safe.places[place];
      return functions_of(reader(transverse_, 0, "γ·Y0"), reader(longitudinal_, 1, "γ4 Y0"),
                          std::sqrt(square), r * z, r * std::sqrt((1 - z) * (1 + z)));
    };
    std::vector<Reading> all;
    for (std::size_t k = 0; k < places_.size(); ++k) {
      Functions sums{};
      for (std::size_t place = safe.starts[k]; place < safe.starts[k + 1]; ++place) {
        const Functions values = functions_at(place);
        for (int f = 0; f < vertex_functions; ++f) sums[f] += safe.weights[place] * values[f];
      }
      // A function is judged by what it adds to the whole vertex, at momenta of this size.
      const double size = std::hypot(0.5 * scale, places_[k][0]);
      double whole = 0;
      for (int f = 0; f < vertex_functions; ++f)
        whole = std::max(whole, modulus(sums[f]) * std::pow(size, dimensions[f]));
      for (int f = 0; f < vertex_functions; ++f) {
        const double least = whole / std::pow(size, dimensions[f]);
        all.push_back({sums[f].real(), noise * least, least});
      }
    }
    return all;
  });
}

namespace {

// g(Q²) = (L(Q²) - L(0))/Q², where L(Q²) - L(0) = 3 tr ∫ Γ(0) (G(Q²) - G(0)) Γ(Q²). Both ends are
// dressed, and the integral is cut at the end of a panel.
class SubtractedLoop {
 public:
  SubtractedLoop(const Meson& meson, const GridPlanner& planner, Resolution resolution, double cut)
      : meson_(meson),
        needs_(planner.needs()),
        grid_(planner.grid(resolution)),
        tolerance_(std::max(1e-4 * std::exp(-1.2 * resolution.depth), 1e-14)),
        resting_(meson, needs_, grid_, resolution.turn, 0),
        moving_(meson, needs_, grid_, resolution.turn, 0) {
    const Solved found = vertex_at(resting_, meson, needs_, 0.0, tolerance_);
    at_rest_ = resting_.amplitude_of(found.vector);
    for (const harmonic::Panel& panel : grid_->mesh.grid.panels) {
      const double end = panel.leg.point(panel.from).real();
      if (panel.leg.power < 0 && std::abs(std::log(end / cut)) < std::abs(std::log(end_ / cut)))
        end_ = end;
    }
  }

  [[nodiscard]] double end() const { return end_; }

  Reading at(Complex q_squared) {
    const Solved found = vertex_at(moving_, meson_, needs_, q_squared, tolerance_);
    const SplitArray vertex = moving_.amplitude_of(found.vector);
    const SplitArray moved = moving_.wave_of(vertex);
    const SplitArray still = resting_.wave_of(vertex);
    const harmonic::Mesh& mesh = grid_->mesh;
    Complex sum = 0;
    double sizes = 0;
    for (std::size_t start = 0; start < vertex.size(); start += mesh.stride) {
      for (std::size_t i = mesh.extras; i < mesh.nodes.size() && mesh.nodes[i].radius.real() < end_;
           ++i) {
        const Complex factor = 3 * Ladder::measure * mesh.nodes[i].weight * at_rest_[start + i];
        sum += factor * (moved[start + i] - still[start + i]);
        sizes += modulus(factor * still[start + i]);
      }
    }
    const Complex beyond = q_squared / std::pow(4 * pi * end_, 2);
    return {sum / q_squared + beyond,
            (tolerance_ * modulus(sum) + epsilon * sizes) / modulus(q_squared)};
  }

 private:
  const Meson& meson_;
  const GridNeeds& needs_;
  std::shared_ptr<const quarks::GluonGrid> grid_;
  double tolerance_;
  Ladder resting_;
  Ladder moving_;
  SplitArray at_rest_;
  double end_ = infinity;
};

}  // namespace

Polarisation::Polarisation(const std::shared_ptr<const quarks::Quark>& quark)
    : transverse_({quark, quark}, 1, -1, -1, std::nullopt) {}

// Π(Q²) - Π(0) = g(Q²) - g(0). Values on a circle round 0 give the series of g, which also serves
// inside it.
std::vector<Estimate> Polarisation::solve(const Request& request, const Point& point) const {
  const double wanted = point.sqrt_t.real();
  if (std::abs(wanted) < infinitesimal) return {{0.0, 0}, {0.0, 0}};
  GridNeeds own = needs_at(transverse_, wanted);
  const double scale = outer_scale(own, transverse_);
  const double mass = lightest_mass(own.poles[0]);
  // What lies beyond the cut is known only as for a free quark, so it must wait for a tail to end.
  const double tail =
      transverse_.interaction().entire ? 0 : tail_end * transverse_.interaction().plateau;
  const auto cut_at = [scale, tail](double depth) {
    const double growth = std::exp(std::min(depth, 22.0) / 4);
    return growth * std::clamp(std::sqrt(scale * tail), scale, scale * growth);
  };
  const auto radius_at = [mass](double depth) {
    return 1.5 * mass * mass * std::exp(-depth / (2 * circle_points - 1));
  };
  own.furthest = cut_at(3 - std::log(request.rtol));
  own.beside.push_back(transverse_.kinematics(own, root_of_t(-radius_at(5))));
  own.least_degree += 1;
  const GridPlanner planner(transverse_.interaction(), std::move(own));
  return converge_on_grids(planner, request.rtol, 2, [&](Resolution resolution) {
    SubtractedLoop loop(transverse_, planner, resolution, cut_at(resolution.depth));
    const double radius = radius_at(resolution.depth);
    const bool inside = std::abs(wanted) < radius;
    Reading found{0.0};
    for (int k = 0; k < circle_points; ++k) {
      const Complex turn = std::polar(1.0, pi * (k + 0.5) / circle_points);
      const Reading there = loop.at(radius * turn);
      Complex weight = inside ? 0 : -1;
      for (int power = 1; inside && power < 2 * circle_points; ++power)
        weight += std::pow(wanted / (radius * turn), power);
      found.value += (weight * there.value).real() / circle_points;
      found.noise += modulus(weight) * there.noise / circle_points;
    }
    if (!inside) {
      const Reading there = loop.at(wanted);
      found = {found.value + there.value.real(), found.noise + there.noise};
    }
    const double unknown =
        std::pow(tail / std::hypot(tail, loop.end()), 2) + 4 * std::pow(scale / loop.end(), 2);
    found.noise += unknown * std::abs(wanted) / std::pow(4 * pi * loop.end(), 2);
    return std::vector{found};
  });
}

}  // namespace secondsheet::currents
