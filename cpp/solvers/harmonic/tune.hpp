#pragma once
#include <array>
#include <cstdlib>
#include <string>
namespace secondsheet::harmonic {
inline double tune(int i, double fallback) {
  static const auto table = [] {
    std::array<double, 40> t;
    for (int k = 0; k < 40; ++k) {
      const char* e = std::getenv(("T" + std::to_string(k)).c_str());
      t[k] = e ? std::atof(e) : -999;
    }
    return t;
  }();
  return table[i] == -999 ? fallback : table[i];
}
}  // namespace secondsheet::harmonic
