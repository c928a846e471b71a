#include "secondsheet/solvers/harmonic/meeting.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/propagators/kinematics.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double off_axis = 1e-6;  // the least Re √t over Im √t at which rounding hides nothing
constexpr double longest_step = 1.0 / 8;
constexpr double shortest_step = 1e-12;
constexpr int max_attempts = 50000;

class Follower {
 public:
  Follower(const Cut& first, const Cut& second)
      : cuts_{Cut{{}, first.centre, first.mass}, Cut{{}, second.centre, second.mass}},
        heights_{first.centre.imag(), second.centre.imag()} {
    raise_to(0);
    at_ = meeting_point(cuts_[0], cuts_[1]);
    if (is_pole(cuts_[0], cuts_[1], at_)) side_ = at_.imag() < 0 ? 1 : -1;
  }

  Meeting run() {
    double step = longest_step;
    double share = 0;
    for (int attempt = 0; share < 1; ++attempt) {
      // Only a point that stays on a branch point takes so long, as for a share of 0.
      if (attempt == max_attempts) break;
      const double next = std::min(1.0, share + step);
      raise_to(next);
      Complex there = meeting_point(cuts_[0], cuts_[1]);
      if ((there * std::conj(at_)).real() < 0) there = -there;
      if (step > shortest_step && !is_short(there, next - share)) {
        step *= 0.25;
        continue;
      }
      move_to(there);
      share = next;
      step = std::min(longest_step, 2 * step);
    }
    return {at_, side_, !tangle_.empty()};
  }

 private:
  struct End {
    Complex at;
    int side;
  };

  void raise_to(double share) {
    for (std::size_t i = 0; i < 2; ++i) {
      cuts_[i].centre.imag(share * heights_[i]);
      const Complex lower = cuts_[i].centre - imaginary_unit * cuts_[i].mass;
      const Complex upper = cuts_[i].centre + imaginary_unit * cuts_[i].mass;
      ends_[4 * i] = {lower, 1};
      ends_[4 * i + 1] = {-lower, -1};
      ends_[4 * i + 2] = {upper, -1};
      ends_[4 * i + 3] = {-upper, 1};
    }
  }

  // Whether the step is so short that no cut can be crossed and crossed back unseen.
  [[nodiscard]] bool is_short(Complex there, double share) const {
    const double rise = share * std::max(std::abs(heights_[0]), std::abs(heights_[1]));
    const Complex step = there - at_;
    return modulus(step) < 0.2 * modulus(at_) &&
           std::all_of(
               ends_.begin(), ends_.end(),
               [&](const End& end) {
                 return modulus(step) + rise < 0.3 * modulus(there - end.at) ||
                        std::abs(step.real()) < 0.3 * std::abs(there.real() - end.at.real());
               });
  }

  void move_to(Complex there) {
    std::vector<std::size_t> crossed;
    for (std::size_t k = 0; k < ends_.size(); ++k) {
      const Complex end = ends_[k].at;
      if ((at_.real() < end.real()) != (there.real() < end.real()) &&
          ends_[k].side * (there.imag() - end.imag()) < 0) {
        crossed.push_back(k);
      }
    }
    std::sort(crossed.begin(), crossed.end(), [&](std::size_t a, std::size_t b) {
      return std::abs(ends_[a].at.real() - at_.real()) < std::abs(ends_[b].at.real() - at_.real());
    });
    for (const std::size_t k : crossed) cross(k);
    at_ = there;
  }

  void cross(std::size_t k) {
    if (const auto earlier = std::find(tangle_.begin(), tangle_.end(), k);
        earlier != tangle_.end()) {
      tangle_.erase(earlier);
    } else if (!tangle_.empty() || side_ == -ends_[k].side) {
      tangle_.push_back(k);
    } else {
      side_ = side_ == 0 ? ends_[k].side : 0;
    }
  }

  std::array<Cut, 2> cuts_;
  std::array<double, 2> heights_;
  std::array<End, 8> ends_{};
  Complex at_;
  int side_ = 0;
  std::vector<std::size_t> tangle_;  // the cuts through which the pole has taken the path
};

}  // namespace

bool is_pole(const Cut& first, const Cut& second, Complex meeting) {
  const Complex w1 = -ratio_at(first, meeting);
  const Complex w2 = ratio_at(second, meeting);
  return modulus(w1 - w2) >= 1e-3 * modulus(1.0 - w1 * w2);
}

void move_off_axis(Cut& first, Cut& second) {
  const Complex total = first.centre + second.centre;
  const double magnify = std::max(1.0, off_axis * total.imag() / total.real());
  for (Cut* cut : {&first, &second}) cut->centre.real(magnify * cut->centre.real());
}

Meeting follow_meeting(Cut first, Cut second) {
  move_off_axis(first, second);
  return Follower(first, second).run();
}

}  // namespace secondsheet::harmonic
