#include "secondsheet/numerics/buffer.hpp"

#include <array>

namespace secondsheet::detail {
namespace {

constexpr std::align_val_t alignment{64};
constexpr std::size_t smallest_block = 256;
#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t size_classes = 0;  // the sanitizer must see the true ends of every array
#else
constexpr std::size_t size_classes = 13;  // by powers of two, up to 1 MiB
#endif
constexpr std::size_t most_kept = std::size_t{8} << 20U;

std::size_t size_class(std::size_t bytes) {
  std::size_t index = 0;
  while (index < size_classes && (smallest_block << index) < bytes) ++index;
  return index;
}

// Free blocks in linked lists; each holds the address of the next.
struct Shelves {
  std::array<void*, size_classes + 1> first{};
  std::size_t kept = 0;

  void* pop(std::size_t index) {
    void* block = first[index];
    first[index] = *static_cast<void**>(block);
    kept -= smallest_block << index;
    return block;
  }
  ~Shelves() {
    for (std::size_t index = 0; index < first.size(); ++index) {
      while (first[index] != nullptr) ::operator delete(pop(index), alignment);
    }
    kept = most_kept;  // An array that outlives the thread goes straight back to the system.
  }
};

thread_local Shelves shelves;

}  // namespace

void* take_block(std::size_t bytes) {
  const std::size_t index = size_class(bytes);
  if (index == size_classes) return ::operator new(bytes, alignment);
  Shelves& own = shelves;
  if (own.first[index] != nullptr) return own.pop(index);
  return ::operator new(smallest_block << index, alignment);
}

void return_block(void* block, std::size_t bytes) noexcept {
  const std::size_t index = size_class(bytes);
  Shelves& own = shelves;
  if (index == size_classes || own.kept >= most_kept) return ::operator delete(block, alignment);
  *static_cast<void**>(block) = own.first[index];
  own.first[index] = block;
  own.kept += smallest_block << index;
}

}  // namespace secondsheet::detail
