#include <malloc.h>

#include <random>

#include "emu/base/snapshot.h"
#include "emu/machine/factory.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

constexpr uint16_t kOrigin = 0xF000;
constexpr uint16_t kLog = 0xF800;

// Two banks below E000H, and the first board's memory above it always on.
constexpr std::string_view kBanked = R"(
  [motherboard.clock]
  interrupt = "VI1"
  [[ram]]
  switched_halves = "both"
  on_reset = "on"
  [[ram]]
  s2 = []
  switched_halves = "both"
  bank_bit = 3
  on_reset = "off"
)";

std::unique_ptr<Machine> start(const Bytes& program, std::string_view config = "") {
  auto machine = must(make_machine(must(machine_file_setup(config, "test"))));
  must(machine->apply(action::Poke{kOrigin, program}));
  must(machine->apply(action::Jump{kOrigin}));
  return machine;
}

// Counts at 8000H for ever. Each clock tick swaps the banks and prints the count.
std::unique_ptr<Machine> start_bank_switcher() {
  auto machine = start(
      {
          0x31, 0x00, 0x00,        // ld sp,0
          0x3E, 0x4E, 0xD3, 0x03,  // the 8251's mode
          0x3E, 0x37, 0xD3, 0x03,  // and command
          0x3E, 0xF1, 0xED, 0x47,  // ld i,F1H
          0xED, 0x5E,              // im 2
          0x3E, 0xC0, 0xD3, 0x06,  // arm the clock
          0x01, 0x08, 0x02,        // B is the bank that is on, and C the other
          0x21, 0x00, 0x80,        // ld hl,8000H
          0xFB,                    // ei
          0x34, 0x18, 0xFD,        // inc (hl), again and again
      },
      kBanked);
  must(machine->apply(action::Poke{0xF1CF,
                                   {
                                       0xD1, 0xF1,              // the vector for RST 1
                                       0x7E, 0xD3, 0x02,        // print (hl)
                                       0x78, 0x3C, 0xD3, 0xC0,  // bank B off
                                       0x79, 0xD3, 0xC0,        // bank C on
                                       0x48, 0x47,              // swap them
                                       0x3E, 0x50, 0xD3, 0x06,  // reset the clock flag
                                       0xFB, 0xC9,              // ei, ret
                                   }}));
  return machine;
}

constexpr Cycle kTick = 3328 * kMicrosecond;

TEST(Horizon, PowerOnAndResetJumpToTheBootProm) {
  const auto machine = must(make_machine(must(preset_setup("horizon"))));
  EXPECT_EQ(machine->main_processor().registers().pc, 0xE800);
  must(machine->apply(action::Poke{0x100, {0x76}}));
  must(machine->apply(action::Jump{0x100}));
  machine->run(1000);
  EXPECT_TRUE(machine->main_processor().registers().halted);
  must(machine->apply(action::Reset{}));
  EXPECT_FALSE(machine->main_processor().registers().halted);
  EXPECT_EQ(machine->main_processor().registers().pc, 0xE800);
  EXPECT_EQ(machine->peek(0x100), 0x76);
}

TEST(Horizon, EchoesThroughTheConsoleAndStopsWhenTheByteHasLeft) {
  const auto machine = start({
      0x3E, 0x4E, 0xD3, 0x03, 0x3E, 0x37, 0xD3, 0x03,  // set up the 8251
      0xDB, 0x03, 0xE6, 0x02, 0x28, 0xFA,              // wait for a character
      0xDB, 0x02, 0xD3, 0x02, 0x76,                    // echo it and halt
  });
  EXPECT_FALSE(machine->can_receive(kConsole));
  machine->run(kSecond);
  EXPECT_GT(machine->main_processor().activity().keyboard_polls, 100'000);
  ASSERT_TRUE(machine->can_receive(kConsole));
  must(machine->apply(action::Receive{kConsole, 'Q'}));
  machine->journal().stops_on_output = true;
  machine->run(2 * kSecond);
  ASSERT_EQ(machine->journal().outputs.size(), 1);
  const Output output = machine->journal().outputs[0];
  EXPECT_EQ(output.byte, 'Q');
  EXPECT_NEAR(output.cycle, kSecond + 10.0 * kSecond / 9600, 100);
  EXPECT_LT(machine->now() - output.cycle, 4);
}

// Arms parity and reads 8000H. Every restart address stores itself at kLog.
uint8_t restart_after_parity_error(std::string_view line) {
  const auto machine = start({0x3E, 0x41, 0xD3, 0xC0, 0xFB, 0x3A, 0x00, 0x80, 0x76},
                             fmt::format("[[ram]]\nparity_interrupt = '{}'", line));
  for (const uint8_t address : {0x08, 0x28, 0x38, 0x66}) {
    must(machine->apply(action::Poke{address, {0x3E, address, 0x32, 0x00, kLog >> 8, 0x76}}));
  }
  must(machine->apply(action::FlipBit{0x8000, 3}));
  machine->run(1000);
  return machine->peek(kLog);
}

TEST(Horizon, EachInterruptLineHasItsRestart) {
  EXPECT_EQ(restart_after_parity_error("VI1"), 0x08);
  EXPECT_EQ(restart_after_parity_error("VI5"), 0x28);
  EXPECT_EQ(restart_after_parity_error("PINT"), 0x38);
  EXPECT_EQ(restart_after_parity_error("NMI"), 0x66);
  EXPECT_EQ(restart_after_parity_error("none"), 0);
}

TEST(Horizon, RefusedActionsChangeNothing) {
  const auto machine = start({0x76});
  const uint64_t before = hash_state(*machine);
  const std::pair<Action, const char*> cases[] = {
      {action::Receive{3, 0}, "channel"},    {action::Poke{0xE7FF, {1, 2}}, "E800"},
      {action::FlipBit{0xEC00, 0}, "EC00"},  {action::StickBit{0, 8, true}, "bit 8"},
      {action::Eject{4}, "drive 5"},         {action::Insert{255, {}}, "drive 256"},
      {action::Protect{0, true}, "drive 1"}, {action::DamageSector{1, 0, 0}, "drive 2"},
  };
  for (const auto& [refused, message] : cases) {
    EXPECT_TRUE(fails_with(machine->apply(refused), message));
  }
  EXPECT_EQ(hash_state(*machine), before);
}

TEST(Horizon, SlicingAndSteppingChangeNothing) {
  const auto whole = start_bank_switcher();
  whole->run(20 * kTick);
  EXPECT_EQ(whole->journal().outputs.size(), 19);
  EXPECT_TRUE(whole->journal().violations.empty());
  for (const Cycle slice : {1, 7, 100'000}) {
    const auto sliced = start_bank_switcher();
    sliced->set_stepwise(slice == 100'000);
    while (sliced->now() < 20 * kTick) sliced->run(std::min(sliced->now() + slice, 20 * kTick));
    EXPECT_EQ(hash_state(*sliced), hash_state(*whole)) << slice;
    EXPECT_EQ(sliced->journal().outputs, whole->journal().outputs) << slice;
  }
}

TEST(Horizon, StatesAroundABankSwitchRestoreIntoFreshAndUsedMachinesAlike) {
  constexpr Cycle kEnd = 4 * kTick;
  const auto with_fault = [] {
    auto machine = start_bank_switcher();
    must(machine->apply(action::StickBit{0x8000, 1, true}));
    return machine;
  };
  const auto reference = with_fault();
  reference->run(kEnd);

  const auto used = start_bank_switcher();
  must(used->apply(action::StickBit{0x8000, 0, false}));
  const auto source = with_fault();
  for (source->run(kTick - 20); source->now() < kTick + 150; source->run(source->now() + 1)) {
    const auto fresh = must(make_machine(must(machine_file_setup(kBanked, "test"))));
    must(load_state(*fresh, save_state(*source)));
    used->run(used->now() + kTick);
    Snapshot(*source).restore(*used);
    for (Machine* machine : {fresh.get(), used.get()}) {
      machine->run(kEnd);
      EXPECT_EQ(hash_state(*machine), hash_state(*reference)) << source->now();
    }
  }
}

TEST(Horizon, MachinesBuiltOverDifferentlyFilledHostMemoryAreIdentical) {
  const auto build_over = [](int fill) {
    mallopt(M_PERTURB, fill);  // malloc then fills what it hands out
    const auto machine = start_bank_switcher();
    Bytes states = save_state(*machine);
    machine->run(3 * kTick);
    mallopt(M_PERTURB, 0);
    return std::pair(std::move(states), save_state(*machine));
  };
  EXPECT_TRUE(build_over(0x55) == build_over(0xFE));
}

// Gives a few of the numbers in a state an extreme value that a load would accept.
class Vandal : public StateVisitor {
 public:
  explicit Vandal(unsigned seed) : random_(seed) {}
  bool loading() const override { return true; }

 private:
  void number(std::string_view /*name*/, uint64_t& value, uint64_t max) override {
    if (random_() % 8 == 0) value = random_() % 2 ? max : std::min<uint64_t>(max, random_() % 3);
  }
  void bytes(std::string_view /*name*/, std::span<uint8_t> /*value*/) override {}
  void enter(std::string_view /*name*/) override {}
  void leave() override {}

  std::mt19937 random_;
};

TEST(Horizon, RunsOnFromAnyStateThatLoads) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const auto machine = start_bank_switcher();
    machine->run(kTick + 100);
    Vandal vandal(seed);
    machine->visit(vandal);
    const Cycle until = std::min(machine->now() + 2 * kTick, kNever);
    machine->run(until);
    EXPECT_GE(machine->now(), until) << seed;
  }
}

}  // namespace
}  // namespace hzlab
