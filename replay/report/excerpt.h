#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <utility>

namespace hzlab::report {

// The first and the last `Half` items of a list of any length.
template <class T, size_t Half>
class Excerpt {
 public:
  void push(T item) {
    ++total_;
    (head_.size() < Half ? head_ : tail_).push_back(std::move(item));
    if (tail_.size() > Half) tail_.pop_front();
  }

  uint64_t total() const { return total_; }
  uint64_t omitted() const { return total_ - head_.size() - tail_.size(); }
  T& back() { return tail_.empty() ? head_.back() : tail_.back(); }

  // Calls `item` with each that is kept, and `gap` with the number left out, if any, in between.
  template <class Item, class Gap>
  void for_each(Item item, Gap gap) const {
    for (const T& kept : head_) item(kept);
    if (omitted() > 0) gap(omitted());
    for (const T& kept : tail_) item(kept);
  }

 private:
  std::deque<T> head_;
  std::deque<T> tail_;
  uint64_t total_ = 0;
};

}  // namespace hzlab::report
