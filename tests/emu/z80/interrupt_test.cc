// What the single-step vectors leave out: interrupts, HALT, WAIT, prefix chains, unused opcodes.
#include <gtest/gtest.h>

#include "emu/z80/flags.h"
#include "tests/emu/z80/rig.h"

namespace hzlab {
namespace {

using enum EventKind;
using Events = std::vector<BusEvent>;

class Z80 : public testing::TestWithParam<Pace> {
 protected:
  void SetUp() override {
    rig.r().pc = 0x100;
    rig.r().sp = 0x8000;
  }

  void interrupt_now(uint8_t mode, uint8_t vector) {
    rig.r().im = mode;
    rig.r().iff1 = rig.r().iff2 = true;
    rig.vector = vector;
    rig.interrupt_at = 0;
    rig.step();
  }

  Rig rig{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(BothPaces, Z80, testing::Values(Pace::kStepwise, Pace::kBatched));

TEST_P(Z80, Mode0ExecutesTheByteOnTheBus) {
  interrupt_now(0, 0xEF);
  EXPECT_EQ(rig.take_events(),
            (Events{{0, kAck, 0x100, 0xEF}, {7, kWrite, 0x7FFF, 1}, {10, kWrite, 0x7FFE, 0}}));
  EXPECT_EQ(rig.cpu.now(), 13U);
  EXPECT_EQ(rig.r().pc, 0x28);
  EXPECT_EQ(rig.r().r, 1);
  EXPECT_FALSE(rig.r().iff1 || rig.r().iff2);
}

TEST_P(Z80, Mode1IgnoresIt) {
  interrupt_now(1, 0xEF);
  EXPECT_EQ(rig.take_events(),
            (Events{{0, kAck, 0x100, 0xEF}, {7, kWrite, 0x7FFF, 1}, {10, kWrite, 0x7FFE, 0}}));
  EXPECT_EQ(rig.cpu.now(), 13U);
  EXPECT_EQ(rig.r().pc, 0x38);
  EXPECT_EQ(rig.r().r, 1);
}

TEST_P(Z80, Mode2ReadsItsVectorEvenFromAnOddAddress) {
  rig.r().i = 0x20;
  rig.load(0x20EF, {0x34, 0x12});
  interrupt_now(2, 0xEF);
  EXPECT_EQ(rig.take_events(), (Events{{0, kAck, 0x100, 0xEF},
                                       {7, kWrite, 0x7FFF, 1},
                                       {10, kWrite, 0x7FFE, 0},
                                       {13, kRead, 0x20EF, 0x34},
                                       {16, kRead, 0x20F0, 0x12}}));
  EXPECT_EQ(rig.cpu.now(), 19U);
  EXPECT_EQ(rig.r().pc, 0x1234);
  EXPECT_EQ(rig.r().wz, 0x1234);
  EXPECT_EQ(rig.r().r, 1);
}

TEST_P(Z80, NmiIsTakenOnceAnEdgeAndRetnRestoresIff1) {
  rig.load(0x66, {0xED, 0x45});
  rig.r().iff1 = rig.r().iff2 = true;
  rig.nmi_at = 0;
  rig.step();
  EXPECT_EQ(rig.take_events(),
            (Events{{0, kNmi, 0x100, 0}, {5, kWrite, 0x7FFF, 1}, {8, kWrite, 0x7FFE, 0}}));
  EXPECT_EQ(rig.cpu.now(), 11U);
  EXPECT_EQ(rig.r().r, 1);
  EXPECT_FALSE(rig.r().iff1);
  rig.cpu.run(11 + 14 + 4);
  EXPECT_TRUE(rig.r().iff1);
  EXPECT_EQ(rig.r().pc, 0x101);
  EXPECT_EQ(rig.returns_from_interrupt, 0);
}

TEST_P(Z80, NoInterruptAfterEiOrWithinPrefixes) {
  // EI; EI; DD FD INC HL (which is INC IY); NOP; NOP.
  for (Cycle at = 0; at <= 26; ++at) {
    Rig swept(GetParam());
    swept.load(0, {0xFB, 0xFB, 0xDD, 0xFD, 0x23});
    swept.r().sp = 0x8000;
    swept.interrupt_at = at;
    swept.cpu.run(60);
    EXPECT_EQ(swept.word_at(0x7FFE), at <= 22 ? 5 : 6) << "INT at " << at;
    EXPECT_EQ(swept.r().iy, 1);
    EXPECT_EQ(swept.r().ix, 0);
  }
}

TEST_P(Z80, MemoryFullOfPrefixesHonoursTheLimit) {
  rig.load(0, Bytes(Memory::kAddresses, 0xDD));
  rig.cpu.run(1'000'000);
  EXPECT_EQ(rig.cpu.now(), 1'000'000U);
}

TEST_P(Z80, HaltFetchesTheNextByteUntilAnInterrupt) {
  rig.load(0x100, {0xFB, 0x76, 0x3C});
  rig.interrupt_at = 4001;
  rig.cpu.run(4005);
  const Events events = rig.take_events();
  ASSERT_EQ(events.size(), 1001U + 3);
  EXPECT_EQ(events[1000], (BusEvent{4000, kFetch, 0x102, 0x3C}));
  EXPECT_EQ(rig.word_at(0x7FFE), 0x102);
  EXPECT_EQ(rig.r().r, 1002 % 128);
  EXPECT_EQ(rig.cpu.instructions(), 2U);
}

TEST_P(Z80, InterruptJustAfterLdAiClearsParity) {
  rig.load(0x100, {0xFB, 0xED, 0x57});
  rig.interrupt_at = 0;
  rig.cpu.run(13);
  EXPECT_TRUE(rig.r().f & z80::kPV);
  rig.step();
  EXPECT_FALSE(rig.r().f & z80::kPV);
}

TEST_P(Z80, LdirCanBeInterruptedAndGoesOn) {
  rig.load(0x100, {0xED, 0xB0, 0x76});
  rig.load(0x38, {0xED, 0x4D});
  rig.load(0x2000, {1, 2, 3, 4});
  rig.r().hl = 0x2000;
  rig.r().de = 0x3000;
  rig.r().bc = 4;
  rig.r().iff1 = true;
  rig.interrupt_at = 30;
  rig.cpu.run(43);
  EXPECT_EQ(rig.word_at(0x7FFE), 0x100);
  EXPECT_EQ(rig.r().bc, 2);
  rig.cpu.run(200);
  EXPECT_EQ(rig.word_at(0x3002), 0x0403);
  EXPECT_EQ(rig.returns_from_interrupt, 1);
}

TEST_P(Z80, LdirThatOverwritesItselfStops) {
  rig.load(0x100, {0xED, 0xB0, 0x76});
  rig.r().hl = 0x2000;
  rig.r().de = 0xF0;
  rig.r().bc = 100;
  rig.cpu.run(5000);
  EXPECT_TRUE(rig.r().halted);  // by way of NOP and OR B
  EXPECT_EQ(rig.r().bc, 100 - 17);
}

TEST_P(Z80, WaitStatesDelayWhatFollows) {
  rig.memory().unmap(0x4000 / Memory::kPageSize);
  rig.wait_states = 100;
  rig.r().hl = 0x4000;
  rig.load(0x100, {0x34});  // INC (HL)
  rig.step();
  EXPECT_EQ(rig.take_events(),
            (Events{{0, kFetch, 0x100, 0x34}, {4, kRead, 0x4000, 0xFF}, {108, kWrite, 0x4000, 0}}));
  EXPECT_EQ(rig.cpu.now(), 211U);
}

TEST_P(Z80, UnusedExtendedOpcodesTakeEightStatesAndDoNothing) {
  int unused = 0;
  for (int opcode = 0; opcode < 256; ++opcode) {
    if (opcode >> 6 == 1 || (opcode >> 5 == 5 && (opcode & 4) == 0)) continue;
    ++unused;
    Registers expected = rig.r();
    rig.load(expected.pc, {0xED, uint8_t(opcode)});
    expected.pc += 2;
    expected.r = (expected.r + 2) % 128;
    rig.step();
    EXPECT_EQ(rig.r(), expected) << opcode;
  }
  EXPECT_EQ(rig.cpu.now(), 176U * 8);
  EXPECT_EQ(unused, 176);
}

TEST_P(Z80, ResetClearsWhatTheDataSheetSays) {
  rig.r() = {.bc = 7, .pc = 9, .i = 1, .r = 2, .im = 2, .iff1 = true, .iff2 = true, .halted = true};
  rig.cpu.reset();
  EXPECT_EQ(rig.r(), Registers{.bc = 7});
}

}  // namespace
}  // namespace hzlab
