#include "secondsheet/solvers/changes.hpp"

namespace secondsheet {
namespace {

void add_eigenvalue_changes(const Discretisation& discretisation, const Elements& elements,
                            const std::vector<SplitArray>& vectors, int count, double tolerance,
                            std::vector<Estimate>& values) {
  const std::size_t end = values.size() + count;
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    const Complex change = elements.between[k * (vectors.size() + 1)] /
                           bilinear(discretisation.dual(vectors[k]), vectors[k]);
    values.push_back({change, tolerance * modulus(change)});
  }
  values.resize(end, {0.0, infinity});
}

void add_wave_changes(const Elements& elements, std::size_t states, double norm, double c,
                      double tolerance, std::vector<Estimate>& values) {
  for (std::size_t k = 0; k < states * states; ++k) {
    Estimate sum{0.0, 0.0};
    for (const Complex part : {elements.born[k], norm * c * elements.from_shell[k],
                               norm * c * elements.from_shell[k % states * states + k / states],
                               norm * c * c * elements.between[k]}) {
      sum = {sum.value + part, sum.error + tolerance * modulus(part)};
    }
    values.push_back(sum);
  }
}

}  // namespace

std::vector<Estimate> changes(const Discretisation& discretisation, const Request& request,
                              const std::vector<SplitArray>& solutions, double tolerance) {
  const bool homogeneous = is_homogeneous(request.observable);
  const double norm = homogeneous ? 0 : discretisation.sources(request).norm;
  std::vector<Estimate> values;
  for (const Solvable* force : request.variations) {
    const Elements elements = discretisation.elements(*force, solutions);
    if (homogeneous) {
      add_eigenvalue_changes(discretisation, elements, solutions, request.count, tolerance, values);
    } else {
      add_wave_changes(elements, solutions.size(), norm, request.couplings[0], tolerance, values);
    }
  }
  return values;
}

}  // namespace secondsheet
