#include <iostream>
#include <secondsheet.hpp>

#if __has_include(<model/model.hpp>) || __has_include(<geometry/cut.hpp>)
#error "the installed headers claim generic names"
#endif

int main() {
  const secondsheet::Model model{{{4.0}}};
  secondsheet::Request request;
  request.couplings = {3.0};
  const secondsheet::Estimate f = secondsheet::solve(model, request, {{0.2, 1.2}})[0];
  std::cout << "f_0 = " << f.value << " +- " << f.error << '\n';
  return std::abs(f.value - secondsheet::Complex(38.368253548, -10.7774951979)) < 4e-7 ? 0 : 1;
}
