#include "secondsheet/kernels/function.hpp"

#include <algorithm>

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet {
namespace {

// Narrows the range of s to where before + s (after - before) is not negative.
void clip(double before, double after, double& low, double& high) {
  if (before < 0 && after < 0) {
    high = -1;
  } else if (before < 0) {
    low = std::max(low, before / (before - after));
  } else if (after < 0) {
    high = std::min(high, before / (before - after));
  }
}

class Function : public Kernel {
 public:
  Function(std::function<void(std::vector<Complex>&)> function, Outline outline,
           std::vector<Shadow> shadows)
      : Kernel(std::move(outline)), function_(std::move(function)), shadows_(std::move(shadows)) {
    std::sort(shadows_.begin(), shadows_.end(),
              [](const Shadow& a, const Shadow& b) { return a.radius < b.radius; });
    // Exactly -1, so that l² + i0 counts as beside the negative axis.
    const auto turn = [](double angle) { return angle >= pi ? -1.0 : std::polar(1.0, -angle); };
    for (const Shadow& shadow : shadows_) turns_.push_back({turn(shadow.from), turn(shadow.to)});
  }

  void evaluate(std::vector<Complex>& l_squared) const override { function_(l_squared); }

  [[nodiscard]] std::optional<std::string> obstacle(Complex from, Complex to) const override {
    const double furthest = std::max(modulus(from), modulus(to));
    for (std::size_t k = 0; k < shadows_.size() && shadows_[k].radius < furthest; ++k) {
      if (enters(k, from, to) || enters(k, std::conj(from), std::conj(to)))
        return shadows_[k].reason;
    }
    return Kernel::obstacle(from, to);
  }

 private:
  [[nodiscard]] bool enters(std::size_t k, Complex from, Complex to) const {
    const auto [first, last] = turns_[k];
    double low = 0;
    double high = 1;
    clip((from * first).imag(), (to * first).imag(), low, high);
    clip(-(from * last).imag(), -(to * last).imag(), low, high);
    return low <= high && std::max(modulus(from + low * (to - from)),
                                   modulus(from + high * (to - from))) > shadows_[k].radius;
  }

  std::function<void(std::vector<Complex>&)> function_;
  std::vector<Shadow> shadows_;
  std::vector<std::array<Complex, 2>> turns_;  // which take each edge to the positive axis
};

}  // namespace

std::shared_ptr<const Kernel> function_kernel(std::function<void(std::vector<Complex>&)> function,
                                              Outline outline, std::vector<Shadow> shadows) {
  outline.continued = outline.simple = false;
  return std::make_shared<Function>(std::move(function), std::move(outline), std::move(shadows));
}

}  // namespace secondsheet
