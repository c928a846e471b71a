// Numbers below 1e-308 slow some processors a hundredfold, and high harmonics fall through them.
#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace secondsheet {

/// While it lives, this thread takes such results as 0.
class FlushToZero {
 public:
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
#ifdef __SSE2__
  FlushToZero() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _mm_setcsr(before_); }

 private:
  unsigned before_ = _mm_getcsr();
#else
  FlushToZero() = default;
#endif
};

}  // namespace secondsheet
