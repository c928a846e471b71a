#include "secondsheet/numerics/simd.hpp"

#include <cstdlib>
#include <string_view>

namespace secondsheet {

bool uses_avx2() {
#ifdef SECONDSHEET_HAS_AVX2_PATH
  static const bool chosen = [] {
    const char* baseline = std::getenv("SECONDSHEET_BASELINE");
    if (baseline != nullptr && std::string_view(baseline) == "1") return false;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }();
  return chosen;
#else
  return false;
#endif
}

}  // namespace secondsheet
