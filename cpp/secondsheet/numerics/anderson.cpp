#include "secondsheet/numerics/anderson.hpp"

#include <deque>

#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet {
namespace {

constexpr std::size_t memory = 16;
constexpr int max_mixing_steps = 400;
constexpr int max_stalls = 12;

// A change of the residual, of unit length and orthogonal to the others, and that of the image.
struct Secant {
  SplitArray residual;
  SplitArray image;
};

void remove_from(Secant& own, const std::deque<Secant>& others) {
  for (const Secant& other : others) {
    const Complex along = overlap(other.residual, own.residual);
    add_multiple(-along, other.residual, own.residual);
    add_multiple(-along, other.image, own.image);
  }
}

}  // namespace

double find_fixed_point(const Operator& map, SplitArray& x, double tolerance) {
  std::deque<Secant> secants;
  Secant last;
  double least = infinity;
  for (int step = 0, stalls = 0;; ++step) {
    check_interrupt();
    Secant now{{}, SplitArray(x.size())};
    map(x, now.image);
    now.residual = now.image;
    add_multiple(-1.0, x, now.residual);
    const double size = length(now.residual);
    stalls = size < 0.9 * least ? 0 : stalls + 1;
    if (stalls == 0) least = size;
    if (!(size > tolerance) || stalls == max_stalls || step == max_mixing_steps) return size;
    if (step > 0) {
      add_multiple(-1.0, now.residual, last.residual);
      add_multiple(-1.0, now.image, last.image);
      const double before = length(last.residual);
      // Secants from far away describe another linear map.
      if (secants.size() == memory || stalls == max_stalls / 3) secants.clear();
      remove_from(last, secants);
      if (const double left = length(last.residual); left > 1e-6 * before) {
        secants.push_back({SplitArray(x.size()), SplitArray(x.size())});
        add_multiple(1 / left, last.residual, secants.back().residual);
        add_multiple(1 / left, last.image, secants.back().image);
      }
    }
    last = now;
    remove_from(now, secants);
    x = std::move(now.image);
  }
}

}  // namespace secondsheet
