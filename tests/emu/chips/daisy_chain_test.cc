#include "emu/chips/daisy_chain.h"

#include <gtest/gtest.h>

#include "emu/chips/z80_pio.h"

namespace hzlab {
namespace {

// Four sources, whose vectors are twice their places.
class DaisyChainTest : public testing::Test {
 protected:
  DaisyChainTest() {
    for (size_t source = 0; source < 4; ++source) {
      pios_[source / 2].write_control(source % 2, 2 * source);
      pios_[source / 2].write_control(source % 2, 0x83);
    }
  }
  void request(size_t source) { pios_[source / 2].strobe(source % 2); }
  int in_service() const { return pios_[0].in_service() | pios_[1].in_service() << 2; }

  std::array<Z80Pio, 2> pios_;
  DaisyChain chain_{{&pios_.front(), &pios_.back()}};
};

TEST_F(DaisyChainTest, HigherSourcesNestAndRetiReleasesInOrder) {
  for (const size_t source : {3, 2, 1, 0}) {
    request(source);
    EXPECT_EQ(chain_.acknowledge(0), 2 * source);
  }
  for (const int left : {0b1110, 0b1100, 0b1000, 0}) {
    EXPECT_FALSE(chain_.enables_next());
    chain_.return_from_interrupt();
    EXPECT_EQ(in_service(), left);
  }
  EXPECT_TRUE(chain_.enables_next());
}

TEST_F(DaisyChainTest, ASourceInServiceHoldsOffItselfAndThoseBelow) {
  request(1);
  chain_.acknowledge(0);
  request(1);
  request(2);
  EXPECT_FALSE(chain_.interrupt());
  for (const int vector : {2, 4}) {
    chain_.return_from_interrupt();
    EXPECT_EQ(chain_.acknowledge(0), vector);
  }
}

TEST_F(DaisyChainTest, RetiPassesOverASourceThatIsOnlyPending) {
  request(2);
  chain_.acknowledge(0);
  request(0);
  chain_.return_from_interrupt();
  EXPECT_EQ(in_service(), 0);
  EXPECT_EQ(chain_.acknowledge(0), 0);
}

TEST_F(DaisyChainTest, AnOutsideInterruptDoesNotTakeTheChainsVector) {
  EXPECT_EQ(chain_.acknowledge(0), std::nullopt);
  request(0);
  chain_.acknowledge(0);
  request(3);
  EXPECT_EQ(chain_.acknowledge(0), std::nullopt);
  EXPECT_EQ(in_service(), 0b0001);
}

}  // namespace
}  // namespace hzlab
