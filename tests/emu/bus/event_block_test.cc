#include "emu/bus/event_block.h"

#include <gtest/gtest.h>

#include <random>

#include "emu/bus/event_log.h"

namespace hzlab {
namespace {

// The same loops, logged once with repeats and once turn by turn.
std::pair<EventBlock, EventBlock> random_twins(unsigned seed) {
  std::mt19937 random(seed);
  EventLog skipped(5);
  EventLog run(5);
  for (int loop = 0; loop < 8; ++loop) {
    std::vector<uint16_t> pattern(1 + random() % (seed % 2 ? 6 : kMaxRepeatPeriod));
    for (uint16_t& address : pattern) address = random() % 2;
    const unsigned turns = random() % 300;
    for (const uint16_t address : pattern) skipped.add(EventKind::kFetch, address, 0, 4);
    skipped.repeat(pattern.size(), turns);
    for (unsigned turn = 0; turn <= turns; ++turn) {
      for (const uint16_t address : pattern) run.add(EventKind::kFetch, address, 0, 4);
    }
    const Cycle wait = random() % 2;
    skipped.wait(wait);
    run.wait(wait);
  }
  return {skipped.take(0), run.take(0)};
}

EventBlock folded(const EventBlock& block) {
  EventBlock result{block.start};
  result.repeats = fold_repeats(block, [&](std::span<const Record> records) {
    result.records.insert(result.records.end(), records.begin(), records.end());
  });
  return result;
}

TEST(EventBlock, FoldingDependsOnlyOnTheEvents) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    const auto [skipped, run] = random_twins(seed);
    const EventBlock canonical = folded(run);
    EXPECT_EQ(folded(skipped).records, canonical.records) << seed;
    EXPECT_EQ(folded(skipped).repeats, canonical.repeats) << seed;
    EXPECT_FALSE(first_difference(canonical, run)) << seed;
    EXPECT_FALSE(first_difference(canonical, skipped)) << seed;
    EXPECT_EQ(count_events(canonical), count_events(run)) << seed;
  }
}

TEST(EventBlock, ADifferenceIsFoundWithItsCycleAndPc) {
  EventLog idle(100);
  idle.add(EventKind::kFetch, 0x10, 0x7E, 4);
  idle.add(EventKind::kRead, 0x20, 1, 3);
  idle.repeat(2, 999);
  const EventBlock left = idle.take(0);
  EventBlock right = left;
  right.repeats[0].count -= 1;
  const auto shorter = first_difference(left, right);
  ASSERT_TRUE(shorter);
  EXPECT_FALSE(shorter->right);

  right.records.push_back(record::make(EventKind::kRead, 0x20, 2, 3));
  const auto difference = first_difference(left, right);
  ASSERT_TRUE(difference);
  EXPECT_EQ(difference->left, (BusEvent{100 + 999 * 7 + 4, EventKind::kRead, 0x20, 1}));
  EXPECT_EQ(difference->right->data, 2);
  EXPECT_EQ(difference->pc, 0x10);
}

TEST(EventLog, WaitsJoinAndMayBeLong) {
  EventLog log(0);
  log.wait(record::kMaxWait);
  log.wait(2);
  log.wait(3);
  log.add(EventKind::kIn, 1, 2, 4);
  const EventBlock block = log.take(0);
  EXPECT_EQ(block.records.size(), 3U);
  EXPECT_EQ(count_events(block), 1U);
  EXPECT_EQ(EventCursor(block).next()->cycle, record::kMaxWait + 5);
}

}  // namespace
}  // namespace hzlab
