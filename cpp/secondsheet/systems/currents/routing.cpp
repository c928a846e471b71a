#include "secondsheet/systems/currents/routing.hpp"

#include <algorithm>

namespace secondsheet::currents {
namespace {

constexpr int golden_steps = 45;
constexpr double nearly_spacelike = 0.1;  // Im a₃ over the real part of the pole

// Of a convex function.
template <class Function>
double place_of_minimum(const Function& function, double reach) {
  const double share = 0.5 * (3 - std::sqrt(5.0));
  double low = -reach;
  double high = reach;
  for (int step = 0; step < golden_steps; ++step) {
    const double left = low + share * (high - low);
    const double right = high - share * (high - low);
    if (function(left) < function(right)) {
      high = right;
    } else {
      low = left;
    }
  }
  return 0.5 * (low + high);
}

double middle(const std::vector<RoutedQuark>& lines, Complex Shift::* part) {
  const auto [low, high] =
      std::minmax_element(lines.begin(), lines.end(), [part](const auto& a, const auto& b) {
        return (a.shift.*part).real() < (b.shift.*part).real();
      });
  return 0.5 * (low->shift.*part + high->shift.*part).real();
}

// The imaginary shift that makes the largest |Im a|/Re m least.
Shift safest(const std::vector<RoutedQuark>& lines, bool mirrored) {
  double reach = 0;
  std::vector<std::array<double, 3>> points;
  for (const RoutedQuark& line : lines) {
    reach = std::max(reach, line.shift.height());
    points.push_back({line.shift.along_3.imag(), line.shift.along_4.imag(),
                      std::pow(lightest_mass(line.poles), -2)});
  }
  const auto worst = [&](double x, double y) {
    double largest = 0;
    for (const auto [own_x, own_y, weight] : points)
      largest = std::max(largest, weight * std::norm(Complex(own_x + x, own_y + y)));
    return largest;
  };
  const auto best_y = [&](double x) {
    return place_of_minimum([&](double y) { return worst(x, y); }, reach);
  };
  const double x =
      mirrored ? 0 : place_of_minimum([&](double own) { return worst(own, best_y(own)); }, reach);
  return {{0, x}, {0, best_y(x)}};
}

}  // namespace

std::array<Shift, 3> triangle_of(const std::array<Complex, 3>& squares) {
  const auto by_size = [](Complex a, Complex b) { return std::norm(a) < std::norm(b); };
  const bool even = squares[1] == squares[2];
  const auto first =
      even ? 0 : std::max_element(squares.begin(), squares.end(), by_size) - squares.begin();
  const Complex half = 0.5 * std::sqrt(squares[first]);
  const Complex next = squares[(first + 1) % 3];
  const Complex last = squares[(first + 2) % 3];
  const Complex foot = even ? 0.0 : (next - last) / (4.0 * half);
  const Complex height = std::sqrt(0.5 * (next + last) - foot * foot - half * half);
  std::array<Shift, 3> shifts;
  shifts[first] = {half, 0.0};
  shifts[(first + 1) % 3] = {-half, 0.0};
  shifts[(first + 2) % 3] = {foot, -height};
  return shifts;
}

std::vector<RoutedQuark> routed(std::vector<RoutedQuark> lines, bool mirrored, Shift detour) {
  const auto move = [&lines](Shift by) {
    for (RoutedQuark& line : lines) {
      line.shift = line.shift + by;
      line.poles = line.quark->rough_poles(line.shift.height());
    }
  };
  for (RoutedQuark& line : lines) line.poles = line.quark->rough_poles(0);
  const auto best = [&]() -> Shift {
    const double first = lightest_mass(lines[0].poles);
    if (!mirrored || std::abs(lines[0].shift.along_3.imag()) > nearly_spacelike * first)
      return safest(lines, mirrored) -
             Shift{middle(lines, &Shift::along_3), middle(lines, &Shift::along_4)};
    // The same in closed form, which is analytic in the shifts. So is then the error of a result.
    const double share = first / (first + lightest_mass(lines.back().poles));
    return {0, (share - 1) * lines[0].shift.along_4 - share * lines.back().shift.along_4};
  };
  move(best());
  // The poles are better known from nearby.
  move(best() + detour);
  return lines;
}

}  // namespace secondsheet::currents
