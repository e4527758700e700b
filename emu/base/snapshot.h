#pragma once

#include "emu/base/state.h"

namespace hzlab {

// A state kept in memory. Unlike a save it shares disk tracks with the machine, so taking and
// restoring one costs about as much as copying the RAM.
class Snapshot {
 public:
  explicit Snapshot(Visitable object);

  // `object` must have the same type and configuration as the one that the snapshot is of.
  void restore(Visitable object) const;

 private:
  class Taker;
  class Restorer;

  struct SharedValue {
    std::shared_ptr<void> value;
    std::optional<uint64_t> hash;
  };

  std::vector<uint64_t> numbers_;
  Bytes bytes_;
  std::vector<SharedValue> shared_;
};

}  // namespace hzlab
