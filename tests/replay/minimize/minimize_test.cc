#include <numeric>
#include <random>

#include "emu/machine/factory.h"
#include "emu/media/geometry.h"
#include "replay/minimize/minimizer.h"
#include "replay/minimize/reduce.h"
#include "replay/minimize/sectors.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

std::vector<int> numbers(int count) {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

TEST(Reduce, FindsTheNeededItemsInFewTests) {
  std::mt19937 random(1);
  const std::vector<int> all = numbers(1000);
  for (size_t count = 0; count < 8; ++count) {
    std::vector<int> needed;
    std::sample(all.begin(), all.end(), std::back_inserter(needed), count, random);
    size_t tests = 0;
    const std::vector<int> left = reduce(all, [&](const std::vector<int>& kept) {
      ++tests;
      return std::includes(kept.begin(), kept.end(), needed.begin(), needed.end());
    });
    EXPECT_EQ(left, needed);
    EXPECT_LE(tests, 1 + 25 * count);
  }
}

TEST(Reduce, LeavesNoSingleItemThatCanGoWhateverTheTest) {
  for (uint32_t seed = 0; seed < 100; ++seed) {
    const auto holds = [seed](const std::vector<int>& kept) {
      uint32_t hash = seed;
      for (const int item : kept) hash = (hash + item + 1) * 2654435761U;
      return kept.size() == 20 || (hash >> 16) % 4 == 0;
    };
    const std::vector<int> left = reduce(numbers(20), holds);
    ASSERT_TRUE(holds(left));
    for (size_t i = 0; i < left.size(); ++i) {
      std::vector<int> fewer = left;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(i));
      EXPECT_FALSE(holds(fewer)) << "seed " << seed;
    }
  }
}

TEST(SectorDifferences, PutsSoftSectorsBackToBlankOrToTheReference) {
  Bytes content(3 * sector_bytes(0), 1);
  const Diskette reference = regular_diskette(kIbm3740, content);
  content[sector_bytes(0)] = 2;
  const Diskette changed = regular_diskette(kIbm3740, content);

  const SectorDifferences from_blank(changed, nullptr);
  EXPECT_EQ(from_blank.places().size(), 3);
  EXPECT_TRUE(from_blank.keeping({}) == regular_diskette(kIbm3740));
  EXPECT_TRUE(from_blank.keeping(from_blank.places()) == changed);

  const SectorDifferences from_reference(changed, &reference);
  ASSERT_EQ(from_reference.places().size(), 1);
  EXPECT_EQ(from_reference.places()[0].address.sector, 1);
  EXPECT_TRUE(from_reference.keeping({}) == reference);
}

Recipe program(const Bytes& bytes) {
  return {.setup = must(preset_setup("horizon")),
          .cues = {{0, action::Poke{0x100, bytes}}, {0, action::Jump{0x100}}}};
}

TEST(Condition, TheFetchesOfAHaltedProcessorExecuteNothing) {
  const Recipe recipe = program({0x00, 0x76, 0x00});  // nop; halt; nop
  EXPECT_TRUE(try_recipe(recipe, condition::Executed{0x101}, kSecond));
  EXPECT_FALSE(try_recipe(recipe, condition::Executed{0x102}, kSecond));
}

TEST(Condition, AnOperandIsNotExecutedAndNorIsAnotherProcessorsAddress) {
  const Recipe recipe = program({0x18, 0xFE});  // jr $
  EXPECT_TRUE(try_recipe(recipe, condition::Executed{0x100, 0}, kSecond));
  EXPECT_FALSE(try_recipe(recipe, condition::Executed{0x100, 1}, kSecond));
  EXPECT_FALSE(try_recipe(recipe, condition::Executed{0x101}, kSecond));
}

// It waits for bit 0 of 8000H, which only the last fault sets, and jumps to 0080H.
Recipe waiting_for_a_fault() {
  Recipe recipe = program({0x3A, 0x00, 0x80, 0x0F, 0x30, 0xFA, 0xC3, 0x80, 0x00});
  recipe.cues.push_back({kSecond, action::FlipBit{0x9000, 0}});
  recipe.cues.push_back({kSecond, action::Receive{1, 0xFF}});
  recipe.cues.push_back({kSecond, action::FlipBit{0x8000, 0}});
  return recipe;
}

TEST(Minimize, KeepsTheGuiltyFaultAndEndsWithTheInstruction) {
  const std::optional<Minimized> small =
      minimize(waiting_for_a_fault(), 4 * kSecond, condition::Executed{0x80});
  ASSERT_TRUE(small);
  EXPECT_EQ(small->before.faults, 2);
  EXPECT_EQ(small->after.faults, 1);
  EXPECT_EQ(small->after.inputs, 2);
  EXPECT_EQ(small->after.cycles, 13 + 4 + 7 + 10 + 4);
  EXPECT_TRUE(small->finished);
}

TEST(Minimize, GivesTheBestSoFarWhenToldToStop) {
  const std::optional<Minimized> small =
      minimize(waiting_for_a_fault(), 4 * kSecond, condition::Executed{0x80},
               {.keep_going = [](uint64_t) { return false; }});
  ASSERT_TRUE(small);
  EXPECT_FALSE(small->finished);
  EXPECT_EQ(small->trials, 1);
  EXPECT_EQ(small->after.faults, 2);
  EXPECT_LT(small->after.cycles, 3 * kSecond + 100);
}

TEST(Minimize, LooksNoFurtherThanTheRunWent) {
  EXPECT_FALSE(minimize(program({0x00, 0x00, 0x00, 0x76}), 12, condition::Executed{0x103}));
  EXPECT_TRUE(minimize(program({0x00, 0x00, 0x00, 0x76}), 16, condition::Executed{0x103}));
}

}  // namespace
}  // namespace hzlab
