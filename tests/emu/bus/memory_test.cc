#include "emu/bus/memory.h"

#include <gtest/gtest.h>

#include <random>

#include "emu/base/snapshot.h"

namespace hzlab {
namespace {

// The window against a plain array of cells, under random switching, aliasing and snapshots.
TEST(Memory, TheWindowAlwaysShowsTheMappedCells) {
  constexpr uint32_t kSize = Memory::kPageSize;
  std::mt19937 random(1);
  const auto memory = std::make_unique<Memory>();
  Bytes cells(size_t{4} * kSize);
  memory->allocate(cells.size());
  std::array<Memory::Cell, 3> map{0, kSize, 2 * kSize};
  for (uint32_t page = 0; page < map.size(); ++page) memory->map(page, map[page]);
  const Snapshot blank(*memory);

  for (int i = 0; i < 20'000; ++i) {
    const uint32_t page = random() % map.size();
    const uint32_t offset = random() % 4;
    const uint16_t address = page * kSize + offset;
    const uint8_t value = random();
    if (value < 40) {
      memory->map(page, map[page] = random() % 4 * kSize);
    } else if (value < 44) {
      blank.restore(*memory);
      std::fill(cells.begin(), cells.end(), 0);
    } else if (value < 100) {
      memory->set(map[page] + offset, cells[map[page] + offset] = value);
    } else if (value < 160) {
      memory->touch(address);
      memory->store(address, cells[map[page] + offset] = value);
    }
    ASSERT_EQ(memory->get(*memory->cell_at(address)), cells[map[page] + offset]);
    if (i % 2 == 0) continue;
    ASSERT_EQ(memory->touch(address), 0);
    ASSERT_EQ(memory->window().bytes[address], cells[map[page] + offset]);
  }
}

TEST(Memory, MarksFollowTheCellAndRomRefusesWrites) {
  const auto memory = std::make_unique<Memory>();
  memory->mark(memory->allocate(1) + 5, true);
  memory->map(2, 0, false);
  EXPECT_EQ(memory->touch(0x805), Memory::kDeviceRead | Memory::kDeviceWrite);
  EXPECT_EQ(memory->touch(0x806), Memory::kDeviceWrite);
  memory->clear_marks();
  EXPECT_EQ(memory->touch(0x805), Memory::kDeviceWrite);
  EXPECT_EQ(memory->touch(0), Memory::kDeviceRead | Memory::kDeviceWrite);
  EXPECT_FALSE(memory->cell_at(0));
}

}  // namespace
}  // namespace hzlab
