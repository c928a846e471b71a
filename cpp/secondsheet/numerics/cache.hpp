// Results that are costly to make, kept for all threads up to a limit of memory.
#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <vector>

namespace secondsheet {

/// A key must say everything that its value depends on, so that a hit changes no result.
class Cache {
 public:
  using Key = std::vector<double>;

  explicit Cache(std::size_t megabytes = 16) : max_bytes_(megabytes << 20U) {}

  /// The value for `key`, from `make` unless it is known. That returns a shared pointer to an
  /// object with a method `bytes`. One key always has values of one type.
  template <class Make>
  auto get(const Key& key, const Make& make) -> decltype(make()) {
    using Value = typename decltype(make())::element_type;
    if (auto known = find(key)) return std::static_pointer_cast<Value>(known);
    auto value = make();
    keep({key, value, value->bytes()});
    return value;
  }

 private:
  struct Entry {
    Key key;
    std::shared_ptr<const void> value;
    std::size_t bytes;
  };
  std::shared_ptr<const void> find(const Key& key);
  void keep(Entry entry);

  std::size_t max_bytes_;
  std::mutex mutex_;
  std::list<Entry> entries_;  ///< the most recently used first
  std::size_t bytes_ = 0;
};

}  // namespace secondsheet
