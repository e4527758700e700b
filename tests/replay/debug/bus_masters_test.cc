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

}  // namespace
}  // namespace hzlab::debug
