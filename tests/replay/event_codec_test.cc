#include "replay/event_codec.h"

#include <random>

#include "tests/support/results.h"

namespace hzlab {
namespace {

EventBlock random_block(unsigned seed) {
  std::mt19937 random(seed);
  EventBlock block{.start = uint64_t{1} << 40};
  // Few addresses, so that predictions are both right and wrong.
  for (int i = 0; i < 3000; ++i) block.records.push_back(random() & 0xFF030003);
  block.repeats = {{100, 7, 100'000}, {2000, 128, 5}};
  return block;
}

TEST(EventCodec, UnpacksWhatWasPacked) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const EventBlock block = random_block(seed);
    const Bytes packed = pack_events(block);
    EXPECT_LT(packed.size(), 25'000U);
    const EventBlock unpacked = must(unpack_events(packed, 200'000));
    EXPECT_FALSE(first_difference(block, unpacked));
    EXPECT_EQ(pack_events(unpacked), packed);
  }
  EXPECT_TRUE(must(unpack_events(pack_events({}), 0)).records.empty());
}

// LD A,(HL) and LD (DE),A, twice, worked out from docs/trace-format.md.
TEST(EventCodec, MatchesTheDocumentedLayout) {
  const EventBlock block{2,
                         {0x407E0100, 0x33552000, 0x34553000, 0x407E0100, 0x33662001, 0x34663001}};
  const Bytes expected = {2,    0,   0, 0,    0,    0, 0,    0,    6,    0, 0,    0,    2,    0, 0,
                          0,    0,   1, 0x7E, 0x40, 0, 0x20, 0x55, 0x33, 0, 0x30, 0,    0x34,  //
                          0,    1,   0, 0x40, 1,    0, 0x66, 0x33, 1,    0, 0,    0x34,        //
                          0x55, 0x66};
  EXPECT_EQ(pack_events(block), expected);
}

TEST(EventCodec, RefusesWhatIsImpossible) {
  Bytes packed = pack_events(random_block(0));
  EXPECT_TRUE(fails_with(unpack_events(packed, 100), "more than its time allows"));
  EXPECT_TRUE(fails_with(unpack_events(packed, 50'000), "impossible repeat"));
  EXPECT_TRUE(fails_with(unpack_events(ByteView(packed).first(99), 200'000), "cut short"));
  uint8_t& first_kind = packed[16 + 3];
  first_kind = first_kind & 0x0C ? 0x00 : 0x04;  // a read becomes a write, or back
  EXPECT_TRUE(fails_with(unpack_events(packed, 200'000), "does not match"));
}

}  // namespace
}  // namespace hzlab
