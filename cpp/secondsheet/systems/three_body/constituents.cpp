#include "secondsheet/systems/three_body/constituents.hpp"

#include <algorithm>

#include "secondsheet/systems/quarks/propagator_table.hpp"

namespace secondsheet::three_body {
namespace {

constexpr double kernel_depth = 22;
constexpr int narrow_samples = 32;  // of l², which reach down to l = 0.002
constexpr double least_weight = 1e-4;

class Scalars : public Constituents {
 public:
  explicit Scalars(std::vector<std::pair<std::shared_ptr<const Kernel>, double>> terms)
      : terms_(std::move(terms)) {}

  [[nodiscard]] int two_spin() const override { return 0; }
  [[nodiscard]] const char* unit() const override { return "particle masses"; }
  [[nodiscard]] Complex first_pole(double /*height*/) const override { return 1; }
  [[nodiscard]] Propagators propagators(double /*height*/, double /*depth*/) const override {
    return {{[](Complex square) { return quarks::Sigma{1.0 / (square + 1.0), 0}; }}, {1}};
  }

  [[nodiscard]] std::array<double, 2> ranges() const override {
    std::array<double, 2> both{infinity, 0};
    for (const auto& [kernel, strength] : terms_) {
      const double own = std::min(kernel->outline().lightest(), kernel->outline().width);
      both = {std::min(both[0], own), std::max(both[1], own)};
    }
    return both;
  }

  // Where l²|K| first falls, unless the weight l⁴|K| is too small there to bind anything.
  [[nodiscard]] double narrowest() const override {
    std::vector<Complex> squares(narrow_samples);
    for (int k = 0; k < narrow_samples; ++k) squares[k] = std::pow(1.5, k + 1 - narrow_samples);
    std::vector<Complex> sums(squares.size());
    for (const auto& [kernel, strength] : terms_) {
      std::vector<Complex> own = squares;
      kernel->evaluate(own);
      for (int k = 0; k < narrow_samples; ++k) sums[k] += strength * squares[k] * own[k];
    }
    const auto weight = [&](int k) { return modulus(squares[k] * sums[k]); };
    double largest = 0;
    for (int k = 0; k < narrow_samples; ++k) largest = std::max(largest, weight(k));
    for (int k = 0; k + 1 < narrow_samples; ++k) {
      if (weight(k) > least_weight * largest && modulus(sums[k + 1]) < 0.99 * modulus(sums[k]))
        return std::sqrt(squares[k].real());
    }
    return infinity;
  }

  void exchange(double outer, const SplitArray& inner, int top, SplitArray& values) const override {
    const int count = static_cast<int>(inner.size());
    values.reset(static_cast<std::size_t>(top + 1) * count);
    SplitArray own(values.size());
    for (const auto& [kernel, strength] : terms_) {
      kernel->harmonics({{outer, outer, outer, outer}, inner.view(), count, true}, {0, 1, top + 1},
                        kernel_depth, own.view());
      for (int at = 0; at < (top + 1) * count; ++at) {
        const int degree = at / count;
        values.view().re[at] += 2 * strength * own.view().re[at] / (degree + 1);
      }
    }
  }

 private:
  std::vector<std::pair<std::shared_ptr<const Kernel>, double>> terms_;
};

class Quarks : public Constituents {
 public:
  Quarks(std::vector<std::shared_ptr<const quarks::Quark>> kinds, std::array<int, 3> members)
      : kinds_(std::move(kinds)),
        members_(members),
        force_(*kinds_.at(0)->interaction),
        functions_(harmonic::transverse_functions(*force_.kernel)) {}

  [[nodiscard]] int two_spin() const override { return 1; }
  [[nodiscard]] const char* unit() const override { return "GeV"; }

  [[nodiscard]] Complex first_pole(double height) const override {
    Complex first = infinity;
    for (const auto& quark : kinds_) {
      const Complex own = quark->rough_poles(height)[0].mass;
      if (own.real() < first.real()) first = own;
    }
    return first;
  }

  // The colour factor of two quarks is half that of a meson.
  [[nodiscard]] Propagators propagators(double height, double depth) const override {
    Propagators all;
    std::vector<double> z2;
    for (const auto& quark : kinds_) {
      const auto table = tables_.serving(quark, height, depth);
      all.at.emplace_back([table](Complex square) { return table->at(square); });
      z2.push_back(table->z2());
      all.noise += 2 * table->noise();
    }
    for (const int kind : members_) all.z2 *= z2.at(kind);
    for (const double own : z2)
      all.couplings.push_back(0.5 * force_.strength * force_.coupling(all.z2 / own).real());
    return all;
  }

  [[nodiscard]] std::array<double, 2> ranges() const override {
    return {force_.range, force_.range};
  }

  void exchange(double outer, const SplitArray& inner, int top, SplitArray& values) const override {
    const int rows = harmonic::transverse_families * (top + 1);
    values.reset(rows * inner.size());
    functions_->harmonics({{outer}, inner.view(), static_cast<int>(inner.size()), true},
                          {0, 1, rows}, kernel_depth, values.view());
  }

 private:
  std::vector<std::shared_ptr<const quarks::Quark>> kinds_;
  std::array<int, 3> members_;
  const quarks::Interaction& force_;
  std::unique_ptr<const Kernel> functions_;
  quarks::PropagatorTables tables_;
};

}  // namespace

std::shared_ptr<const Constituents> three_scalars(
    std::vector<std::pair<std::shared_ptr<const Kernel>, double>> terms) {
  return std::make_shared<const Scalars>(std::move(terms));
}

std::shared_ptr<const Constituents> three_quarks(
    std::vector<std::shared_ptr<const quarks::Quark>> kinds, std::array<int, 3> members) {
  return std::make_shared<const Quarks>(std::move(kinds), members);
}

}  // namespace secondsheet::three_body
