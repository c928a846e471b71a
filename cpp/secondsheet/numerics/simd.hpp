// Loops compiled twice, for the baseline and for AVX2 with FMA, and chosen at run time.
#pragma once

// Declares that the iterations of the next loop are independent.
#if defined(__clang__)
#define SECONDSHEET_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define SECONDSHEET_INDEPENDENT _Pragma("GCC ivdep")
#else
#define SECONDSHEET_INDEPENDENT
#endif

// For a large function called in such a loop: Clang's `flatten` inlines only the outermost calls.
#ifdef __clang__
#define SECONDSHEET_INLINE [[gnu::always_inline]] inline
#else
#define SECONDSHEET_INLINE inline
#endif

namespace secondsheet {

/// Whether AVX2 and FMA are in use. SECONDSHEET_BASELINE=1 in the environment turns them off.
bool uses_avx2();

// Without inlining, Clang passes vectors between the two kinds of code in unlike registers.
#if defined(__x86_64__) && defined(__GNUC__) && !(defined(__clang__) && defined(__NO_INLINE__))
#define SECONDSHEET_HAS_AVX2_PATH
namespace detail {
// `flatten` inlines the whole loop here, so no AVX2 copy of a shared function reaches the linker.
template <class Loop>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_avx2(const Loop& loop) {
  loop();
}
}  // namespace detail
#endif

/// Runs `loop`, a lambda over split real and imaginary arrays, with the best instructions at hand.
template <class Loop>
void vectorised(const Loop& loop) {
#ifdef SECONDSHEET_HAS_AVX2_PATH
  if (uses_avx2()) return detail::run_avx2(loop);
#endif
  loop();
}

}  // namespace secondsheet
