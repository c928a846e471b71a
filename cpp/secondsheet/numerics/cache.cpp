#include "secondsheet/numerics/cache.hpp"

#include <algorithm>

namespace secondsheet {

std::shared_ptr<const void> Cache::find(const Key& key) {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&key](const Entry& entry) { return entry.key == key; });
  if (found == entries_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found);
  return found->value;
}

void Cache::keep(Entry entry) {
  if (entry.bytes > max_bytes_ / 2) return;
  const std::lock_guard<std::mutex> lock(mutex_);
  bytes_ += entry.bytes;
  entries_.push_front(std::move(entry));
  for (; bytes_ > max_bytes_; entries_.pop_back()) bytes_ -= entries_.back().bytes;
}

}  // namespace secondsheet
