// Aligned arrays whose memory each thread reuses, so that a solve seldom calls the system for any.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace secondsheet {
namespace detail {

void* take_block(std::size_t bytes);
void return_block(void* block, std::size_t bytes) noexcept;

template <class T>
struct Recycler {
  using value_type = T;

  Recycler() = default;
  template <class U>
  Recycler(const Recycler<U>&) {}

  T* allocate(std::size_t size) { return static_cast<T*>(take_block(size * sizeof(T))); }
  void deallocate(T* block, std::size_t size) noexcept { return_block(block, size * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    new (place) U;
  }
  bool operator==(const Recycler&) const { return true; }
  bool operator!=(const Recycler&) const { return false; }
};

}  // namespace detail

/// A vector whose numbers are not zeroed unless a value is given.
template <class T>
using Buffer = std::vector<T, detail::Recycler<T>>;

}  // namespace secondsheet
