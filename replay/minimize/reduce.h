// Delta debugging, after Zeller and Hildebrandt's ddmin, for any list of things.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace hzlab {

// Removes items, first in large runs and at last singly, for as long as `holds(those left)` is
// true. It is taken to be true of `items`. The result keeps their order, is the last list that
// `holds` accepted, and has no single item that can go. Keeping k of n takes about k log n tests.
template <class T, class Test>
std::vector<T> reduce(std::vector<T> items, Test holds) {
  size_t run = items.size();
  while (!items.empty()) {
    bool removed = false;
    // From the back, since later items tend to depend on earlier ones.
    for (size_t end = items.size(); end > 0;) {
      const size_t start = end - std::min(run, end);
      std::vector<T> rest = items;
      rest.erase(rest.begin() + static_cast<ptrdiff_t>(start),
                 rest.begin() + static_cast<ptrdiff_t>(end));
      if (holds(std::as_const(rest))) {
        items = std::move(rest);
        removed = true;
      }
      end = start;
    }
    if (run == 1 && !removed) break;
    run = (std::min(run, items.size()) + 1) / 2;
  }
  return items;
}

}  // namespace hzlab
