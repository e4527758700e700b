#include "replay/trace/delta.h"

#include <random>

#include "tests/support/results.h"

namespace hzlab {
namespace {

constexpr size_t kNoLimit = size_t{1} << 30;

Bytes noise(std::mt19937& random, size_t size, unsigned values = 256) {
  Bytes bytes(size);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random() % values);
  return bytes;
}

TEST(Delta, RebuildsAnyTarget) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const unsigned values = round % 3 == 0 ? 2 : 256;
    const Bytes base = noise(random, random() % (round + 1) * 4, values);
    Bytes target = base;
    for (unsigned edits = random() % 6; edits > 0; --edits) {
      const auto at = static_cast<ptrdiff_t>(random() % (target.size() + 1));
      const auto cut = std::min(static_cast<ptrdiff_t>(random() % 50), std::ssize(target) - at);
      const Bytes added = noise(random, random() % 50, values);
      target.insert(target.erase(target.begin() + at, target.begin() + at + cut), added.begin(),
                    added.end());
    }
    ASSERT_EQ(must(apply_delta(base, make_delta(base, target), kNoLimit)), target) << round;
  }
}

TEST(Delta, StaysSmallWhenFieldsMove) {
  std::mt19937 random(2);
  const Bytes base = noise(random, 300'000);
  Bytes target = base;
  target.insert(target.begin() + 10, 0x55);
  target[150'000] ^= 1;
  target.erase(target.begin() + 200'000);
  EXPECT_LT(make_delta(base, target).size(), 50);
}

TEST(Delta, RefusesCopiesOutsideTheBaseAndHugeResults) {
  const Bytes base(10, 7);
  EXPECT_TRUE(fails_with(apply_delta(base, Bytes{0, 5, 6}, kNoLimit), "do not fit"));
  EXPECT_TRUE(fails_with(apply_delta(base, Bytes{9, 1}, kNoLimit), "do not fit"));
  EXPECT_TRUE(fails_with(apply_delta(base, Bytes{0, 0, 10, 0, 0, 10}, 19), "limit of 19"));
}

}  // namespace
}  // namespace hzlab
