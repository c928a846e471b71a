#include "secondsheet/kernels/kernel.hpp"

#include "secondsheet/geometry/cut.hpp"

namespace secondsheet {

std::optional<std::string> Kernel::obstacle(Complex from, Complex to) const {
  for (const Complex mass : outline_.masses) {
    const Complex turn = mass.imag() == 0 ? -1.0 : -std::conj(mass * mass) / std::norm(mass);
    const Complex before = from * turn;
    const Complex after = to * turn;
    if (!(before.imag() * after.imag() < 0)) continue;
    const double s = before.imag() / (before.imag() - after.imag());
    if (before.real() + s * (after.real() - before.real()) > std::norm(mass)) {
      return "the contour passes the kernel's singularity at l² = " + to_text(-mass * mass) +
             ", and only closed forms are continued past one; move nearer to threshold";
    }
  }
  return std::nullopt;
}

std::shared_ptr<const Kernel> Kernel::times_l_squared() const {
  throw std::invalid_argument("a vertex with a derivative needs an exchange with a cutoff");
}

void Kernel::require_analytic(Complex from, Complex to) const {
  if (const std::optional<std::string> reason = obstacle(from, to)) throw Inaccessible(*reason);
}

}  // namespace secondsheet
