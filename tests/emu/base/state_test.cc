#include "emu/base/state.h"

#include "emu/base/snapshot.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

struct Track {
  Bytes data;
  bool operator==(const Track&) const = default;
  void visit(StateVisitor& v) { v("data", data, 16); }
};

struct Device {
  enum class Phase : uint8_t { kIdle, kBusy };
  Phase phase = Phase::kIdle;
  uint64_t count = 0;
  std::array<uint16_t, 2> pair{};
  std::optional<Track> spare;
  Shared<Track> track;

  bool operator==(const Device&) const = default;
  void visit(StateVisitor& v) {
    v("phase", phase, Phase::kBusy);
    v("count", count);
    v("pair", pair);
    v("spare", spare);
    v("track", track);
  }
};

Device busy_device() {
  Device device{Device::Phase::kBusy, uint64_t{1} << 40, {0, 7}, Track{{0, 0}}};
  device.track.edit().data = {1, 2, 3};
  return device;
}

TEST(State, LoadsWhatWasSavedIntoFreshAndUsedObjects) {
  Device busy = busy_device();
  Device fresh;
  Device target;
  must(load_state(target, save_state(busy)));
  EXPECT_EQ(target, busy);
  must(load_state(target, save_state(fresh)));
  EXPECT_EQ(target, fresh);
}

TEST(State, ANewFieldThatIsZeroChangesNoHash) {
  struct Later : Device {
    Track added;
    void visit(StateVisitor& v) {
      v("added", added);
      Device::visit(v);
    }
  };
  Device old = busy_device();
  Later later{old};
  EXPECT_EQ(hash_state(later), hash_state(old));
  later.added.data = {1};
  EXPECT_NE(hash_state(later), hash_state(old));
  EXPECT_TRUE(fails_with(load_state(old, save_state(later)), "a field that this machine lacks"));
}

TEST(State, RefusesValuesPastTheirLimitAndTruncation) {
  Device device = busy_device();
  Device target;
  const Bytes saved = save_state(device);
  EXPECT_FALSE(load_state(target, ByteView(saved).first(saved.size() - 1)));
  device.track.edit().data.resize(17);
  EXPECT_TRUE(fails_with(load_state(target, save_state(device)), "above its limit of 16"));
}

TEST(State, EditingASharedValueChangesItsHashAndNoCopy) {
  Device device = busy_device();
  const uint64_t hash = hash_state(device);
  const Snapshot snapshot(device);
  device.track.edit().data[0] = 9;
  device.spare.reset();
  EXPECT_NE(hash_state(device), hash);
  snapshot.restore(device);
  EXPECT_EQ(device, busy_device());
  EXPECT_EQ(hash_state(device), hash);
}

}  // namespace
}  // namespace hzlab
