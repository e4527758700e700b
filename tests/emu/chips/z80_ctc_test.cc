#include "emu/chips/z80_ctc.h"

#include <gtest/gtest.h>

#include <random>

namespace hzlab {
namespace {

constexpr uint8_t kTimer = Z80Ctc::kControlWord | Z80Ctc::kSoftwareReset | Z80Ctc::kConstantFollows;
constexpr uint8_t kCounter = kTimer | Z80Ctc::kCounterMode;
constexpr uint8_t kInterrupts = Z80Ctc::kInterruptEnable;
constexpr Period kBaudClock = Period::of(1'228'800, kSecond);
constexpr Cycle kStartDelay = 5;

class Z80CtcTest : public testing::Test {
 protected:
  void start(size_t channel, uint8_t control, uint8_t constant, Cycle at = 0) {
    ctc_.write(channel, control, at);
    ctc_.write(channel, constant, at);
  }

  Z80Ctc ctc_{{{{kBaudClock}, {}, {kBaudClock}, {.chained = true}}}};
  DaisyChain chain_{{&ctc_}};
};

TEST_F(Z80CtcTest, ReadsBackItsLiveCountAndSaysHowLongItHolds) {
  start(1, kTimer, 3);
  for (Cycle at = kStartDelay; at < 200; ++at) {
    const Cycle decrements = (at - kStartDelay) / 16;
    const Reply reply = ctc_.read(1, at);
    EXPECT_EQ(reply.data, 3 - decrements % 3) << at;
    EXPECT_EQ(reply.stable_until, kStartDelay + (decrements + 1) * 16) << at;
  }
}

TEST_F(Z80CtcTest, AnnouncesNoDeadlineUnlessItCanInterrupt) {
  start(0, kCounter, 8);
  start(1, kTimer, 1);
  EXPECT_EQ(ctc_.deadline(), kNever);
  start(1, kTimer | kInterrupts | Z80Ctc::kPrescale256, 0);
  EXPECT_EQ(ctc_.deadline(), kStartDelay + Cycle{256} * 256);
  ctc_.catch_up(ctc_.deadline());
  EXPECT_TRUE(chain_.interrupt());
  EXPECT_EQ(ctc_.deadline(), kNever);
}

TEST_F(Z80CtcTest, TheManualsRealTimeClockInterruptsOnceASecond) {
  ctc_.write(0, 0x40, 0);
  start(3, kCounter | kInterrupts, 125);
  start(2, kTimer | Z80Ctc::kPrescale256, 125);
  for (Cycle second = 1; second <= 3; ++second) {
    const Cycle due = kStartDelay + second * kSecond;
    ASSERT_EQ(ctc_.deadline(), due);
    ctc_.catch_up(due - 1);
    EXPECT_FALSE(chain_.interrupt());
    ctc_.catch_up(due + 7);
    EXPECT_EQ(chain_.acknowledge(due + 7), 0x46);
    chain_.return_from_interrupt();
  }
}

TEST_F(Z80CtcTest, DividesAnOscillatorWithoutDrift) {
  start(0, kCounter, 8);
  EXPECT_EQ(ctc_.output_period(0).time_of(uint64_t{9600} * 16), kSecond);
  EXPECT_FALSE(ctc_.output_period(1).running());
  EXPECT_EQ(ctc_.read(0, 3600 * kSecond).data, 8);
  EXPECT_EQ(ctc_.read(0, 3600 * kSecond - 1).data, 1);
}

TEST_F(Z80CtcTest, ANewConstantWaitsForTheCountToEnd) {
  start(1, kTimer, 10);
  start(1, Z80Ctc::kControlWord | Z80Ctc::kConstantFollows, 50, 40);
  EXPECT_EQ(ctc_.read(1, kStartDelay + Cycle{9} * 16).data, 1);
  EXPECT_EQ(ctc_.read(1, kStartDelay + Cycle{10} * 16).data, 50);
}

TEST_F(Z80CtcTest, ASoftwareResetHoldsTheCount) {
  start(1, kTimer, 10);
  ctc_.write(1, Z80Ctc::kControlWord | Z80Ctc::kSoftwareReset, kStartDelay + 32);
  EXPECT_EQ(ctc_.read(1, kSecond).data, 8);
  EXPECT_EQ(ctc_.read(1, kSecond).stable_until, kNever);
}

TEST_F(Z80CtcTest, ATriggeredTimerWaitsForItsTrigger) {
  start(3, kTimer | kInterrupts | Z80Ctc::kTriggered, 2);
  EXPECT_EQ(ctc_.deadline(), kNever);
  start(2, kTimer, 10, 100);
  const Cycle due = 100 + kStartDelay + Cycle{10 + 2} * 16;
  EXPECT_EQ(ctc_.deadline(), due);
  ctc_.write(0, 0, due - 20);
  EXPECT_EQ(ctc_.deadline(), due);
}

// A vector changes no count, but makes the chip work them all out afresh.
TEST_F(Z80CtcTest, CountsDoNotDependOnHowOftenTheyAreWorkedOut) {
  std::mt19937 random(1);
  Z80Ctc pestered = ctc_;
  Cycle now = 0;
  for (int round = 0; round < 2000; ++round) {
    const size_t channel = random() % Z80Ctc::kChannels;
    const auto control = static_cast<uint8_t>(random() | Z80Ctc::kControlWord | 4);
    const auto constant = static_cast<uint8_t>(random() % 9);
    start(channel, control, constant, now);
    pestered.write(channel, control, now);
    pestered.write(channel, constant, now);
    for (int i = 0; i < 4; ++i) pestered.write(0, 0, now += random() % 300);
    ctc_.catch_up(now);
    ASSERT_EQ(ctc_.requests(), pestered.requests()) << round;
    for (size_t i = 0; i < Z80Ctc::kChannels; ++i) {
      ASSERT_EQ(ctc_.read(i, now).data, pestered.read(i, now).data) << round;
    }
  }
}

}  // namespace
}  // namespace hzlab
