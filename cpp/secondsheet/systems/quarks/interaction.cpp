#include "secondsheet/systems/quarks/interaction.hpp"

#include <algorithm>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::quarks {
namespace {

constexpr double ultraviolet = 5;  // GeV

double find_plateau(const Kernel& kernel, double factor) {
  constexpr int decades = 16;
  constexpr int per_decade = 4;
  std::vector<Complex> points;
  for (int k = 0; k <= decades * per_decade; ++k)
    points.emplace_back(std::pow(10.0, double(k) / per_decade - 2));
  std::vector<Complex> values = points;
  kernel.evaluate(values);
  double largest = 0;
  double before_last = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    largest = std::max(largest, modulus(values[k]) * std::pow(points[k].real(), 3));
    if (k + per_decade + 1 == points.size()) before_last = largest;
  }
  require(largest <= 1.2 * before_last,
          "the interaction's function must fall at least as 1/l⁴, or the quark's self-energy "
          "diverges; give it a cutoff, such as cutoff=200");
  return std::sqrt(std::abs(factor) * largest) / pi;
}

}  // namespace

Interaction::Interaction(std::shared_ptr<const Kernel> over_l_squared, double factor,
                         bool without_singularities, std::optional<Renormalisation> scheme)
    : kernel(std::move(over_l_squared)),
      strength(factor / (12 * pi * pi)),
      entire(without_singularities && kernel->outline().masses.empty()),
      renormalisation(scheme),
      infrared(kernel->outline()) {
  const auto is_outside = [](Complex mass) { return mass == 0.0 || modulus(mass) > ultraviolet; };
  std::vector<Complex>& masses = infrared.masses;
  masses.erase(std::remove_if(masses.begin(), masses.end(), is_outside), masses.end());
  if (infrared.width > ultraviolet) infrared.width = infinity;
  if (infrared.range() == infinity) masses.emplace_back(1);
  widest = range = infrared.range();
  plateau = std::max(find_plateau(*kernel, factor), range);
}

void Interaction::serve(std::shared_ptr<const Interaction> other) {
  if (other->kernel == kernel || std::count(others.begin(), others.end(), other) > 0) return;
  if (const std::optional<Renormalisation>& scheme = other->renormalisation) {
    require(!renormalisation || renormalisation->point == scheme->point,
            "a meson's interactions must be renormalised at one point; give them the same");
    // With Z₂² in the kernel there is no factor between bare quarks, as without any scheme.
    if (!renormalisation) renormalisation = {scheme->point, true};
  }
  entire = entire && other->entire;
  infrared.include(other->infrared);
  range = std::min(range, other->range);
  widest = std::max(widest, other->widest);
  plateau = std::max(plateau, other->plateau);
  others.push_back(std::move(other));
}

std::string Interaction::singularities() const {
  Outline all = kernel->outline();
  for (const auto& other : others) all.include(other->kernel->outline());
  std::string listed;
  for (const Complex mass : all.masses) {
    if (mass.imag() > 0) continue;
    listed += listed.empty() ? "" : ", ";
    listed += mass == 0.0 ? "0 from the transverse projector" : to_text(-mass * mass);
  }
  return "the gluon's singularities" + (listed.empty() ? "" : " (at l² = " + listed + ")");
}

}  // namespace secondsheet::quarks
