// The debugger on machines where the main processor is not alone.
#include <random>

#include "emu/machine/factory.h"
#include "replay/debug/debugger.h"
#include "replay/session.h"
#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab::debug {
namespace {

constexpr Direction kForward = Direction::kForward;
constexpr Direction kBackward = Direction::kBackward;
constexpr uint16_t kProgram = 0xC000;
constexpr Cycle kLength = 20'000;

Debugger debug_run(const TempFolder& folder, const Setup& setup, const Bytes& program) {
  const auto session = must(Session::start(setup, {folder.path("a.hzt"), EventLevel::kInputs}));
  must(session->apply(action::Poke{kProgram, program}));
  must(session->apply(action::Jump{kProgram}));
  must(session->run(kLength));
  must(session->finish());
  return Debugger(must(Timeline::open(folder.path("a.hzt"))));
}

TEST(DebuggerWithSlaves, StopsAtEachOfAFasterSlavesInstructions) {
  constexpr uint16_t kLoop = 3;
  hzlab::Setup setup = must(machine_file_setup("[[slave]]\nclock = \"6MHz\"", "test"));
  setup.firmware["slave"] = {0x21, 0, 0, 0x23, 0, 0x18, 0xFC};  // ld hl,0 / inc hl / nop / jr
  const TempFolder folder;
  Debugger debugger = debug_run(folder, setup, {0xE3, 0x18, 0xFD});  // ex (sp),hl / jr
  const History& history = debugger.history();

  debugger.add({.cpu = 1, .first = kLoop});
  for (uint16_t turn = 0; turn < 40; ++turn) {
    must(debugger.resume(kForward));
    ASSERT_EQ(history.here().cpu, 1);
    ASSERT_EQ(history.registers().pc, kLoop);
    ASSERT_EQ(history.registers().hl, turn);
  }
  must(debugger.resume(kBackward));
  EXPECT_EQ(history.registers().hl, 38);
  EXPECT_EQ(history.peek(kLoop), 0x23);
  debugger.points().clear();

  std::mt19937_64 random(4);
  for (int trial = 0; trial < 30; ++trial) {
    must(debugger.go_to(1000 + random() % (kLength - 2000)));
    const Registers before = history.registers();
    const Moment place = history.here();
    must(debugger.step(kForward, 3));
    ASSERT_EQ(history.registers().hl, before.hl + 1);
    for (int step = 0; step < 3; ++step) must(debugger.step(kBackward));
    ASSERT_EQ(history.here(), place);
    ASSERT_EQ(history.registers(), before);
  }
  must(debugger.select(0));
  EXPECT_GE(history.registers().pc, kProgram);
}

TEST(DebuggerWithDma, CatchesItsWritesInBothDirections) {
  constexpr uint16_t kSource = kProgram + 1;
  constexpr uint16_t kTarget = 0xD000;
  constexpr uint8_t kByteMode = 0x8D;
  constexpr uint8_t kBurstMode = 0xCD;
  for (const uint8_t mode : {kByteMode, kBurstMode}) {
    const Bytes program = {
        0x21, 0x0C, 0xC0,              // ld hl,the table
        0x01, 0x18, 0x0E,              // ld bc,its length and the DMA's port
        0xED, 0xB3,                    // otir
        0x00, 0x00, 0x18, 0xFC,        // nop / nop / jr back
        0x7D, 0x01, 0xC0, 0x07, 0x00,  // eight bytes from kSource
        0x14, 0x10,                    // both in memory, counting up
        mode, 0x00, 0xD0,              // to kTarget
        0x8A, 0xCF, 0xB3, 0x87,        // ready is high; load; force ready; enable
    };
    const TempFolder folder;
    Debugger debugger = debug_run(folder, must(preset_setup("systemaster")), program);
    const History& history = debugger.history();
    must(debugger.resume(kForward));
    const uint64_t final_hash = hash_state(history.machine());
    const uint16_t watched = mode == kByteMode ? kTarget : kTarget + 4;
    const uint8_t copied = history.peek(kSource + (watched - kTarget));

    debugger.add(
        {.kind = Point::Kind::kMemory, .first = watched, .last = watched, .on_write = true});
    const Stop back = must(debugger.resume(kBackward));
    ASSERT_TRUE(back.hit.event);
    EXPECT_EQ(back.hit.event->kind, EventKind::kDmaWrite);
    EXPECT_EQ(history.peek(watched), 0);
    EXPECT_EQ(must(debugger.resume(kForward)).hit.event, back.hit.event);
    EXPECT_EQ(history.peek(watched), copied);
    EXPECT_EQ(must(debugger.resume(kForward)).reason, Stop::Reason::kTraceEnd);
    EXPECT_EQ(hash_state(history.machine()), final_hash);

    debugger.points().clear();
    must(debugger.go_to(0));
    for (int step = 0; step < 40; ++step) {
      const Moment place = history.here();
      must(debugger.step(kForward));
      must(debugger.step(kBackward));
      ASSERT_EQ(history.here(), place);
      must(debugger.step(kForward));
    }
  }
}

}  // namespace
}  // namespace hzlab::debug
