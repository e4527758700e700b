// Each key of a machine file, seen from the guest's side of the bus.
#include "emu/machine/factory.h"
#include "emu/machine/presets.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

constexpr uint16_t kCode = 0x1000;
constexpr uint8_t kHalt = 0x76;
constexpr uint8_t kEnableInterrupts = 0xFB;
constexpr uint8_t kBankPort = 0xC0;
constexpr int kNoInterrupt = -1;

// Runs single instructions on a machine, which must have RAM at kCode.
class Bench {
 public:
  explicit Bench(std::string_view file)
      : machine_(must(make_machine(must(machine_file_setup(file, "my.toml"))))) {}

  Machine* operator->() { return machine_.get(); }
  Registers& registers() { return machine_->main_processor().registers(); }

  void execute(Bytes code, Cycle time = 100) {
    code.push_back(kHalt);
    must(machine_->apply(action::Poke{kCode, code}));
    must(machine_->apply(action::Jump{kCode}));
    machine_->run(machine_->now() + time);
  }
  void out(uint8_t port, const Bytes& bytes) {
    for (const uint8_t byte : bytes) execute({0x3E, byte, 0xD3, port});
  }
  uint8_t in(uint8_t port) {
    execute({0xDB, port});
    return registers().a;
  }
  // The VI line that is taken within `time` of enabling interrupts.
  int interrupt(Cycle time = 100) {
    must(machine_->apply(action::Poke{0, Bytes(0x40, kHalt)}));
    registers().sp = kCode;
    execute({kEnableInterrupts}, time);
    registers().iff1 = false;
    return registers().pc < kCode ? registers().pc / 8 : kNoInterrupt;
  }
  std::string map() const {
    std::string text;
    for (const MemoryRange& range : machine_->memory_map()) {
      text += fmt::format("{:04X}-{:04X} {}; ", range.first, range.last, range.what.substr(0, 4));
    }
    return text;
  }

 private:
  std::unique_ptr<Machine> machine_;
};

TEST(Presets, EachBuildsAndSpellsOutToItself) {
  for (const Preset& preset : presets()) {
    const hzlab::Setup setup = must(preset_setup(preset.name));
    EXPECT_EQ(must(machine_file_setup(setup.config, "shown")), setup) << preset.name;
    EXPECT_TRUE(make_machine(setup)) << preset.name;
  }
}

TEST(Presets, TheExamplesHaveTheManualsMaps) {
  const std::string controller = "E800-EBFF disk; ";
  EXPECT_TRUE(contains(Bench(find_preset("hram-example-1")->text).map(), "0000-E7FF ram1; E800"));
  EXPECT_EQ(Bench(find_preset("hram-example-2")->text).map(),
            "0000-BFFF ram1; C000-E7FF noth; " + controller + "EC00-FFFF noth; ");
  Bench third(find_preset("hram-example-3")->text);
  third.out(kBankPort, {0x03, 0x08});
  EXPECT_EQ(third.map(),
            "0000-3FFF ram1; 4000-E7FF ram4; " + controller + "EC00-EFFF noth; F000-FFFF ram4; ");
  third.out(kBankPort, {0x04});
  EXPECT_EQ(third->memory_map()[1].what, "ram3 (HRAM-48) in conflict with ram4 (HRAM-48)");
}

TEST(Banks, CanBeLookedIntoWhileSwitchedOut) {
  Bench bench(find_preset("hram-example-3")->text);
  must(bench->apply(action::Poke{0x8000, {1}}));
  bench.out(kBankPort, {0x03, 0x04});
  must(bench->apply(action::Poke{0x8000, {2}}));
  EXPECT_EQ(bench->banks(), (std::vector<std::string>{"ram1", "ram2", "ram3", "ram4"}));
  EXPECT_EQ(bench->peek_bank(0, 0x8000), std::nullopt);
  EXPECT_EQ(bench->peek_bank(1, 0x8000), 1);
  EXPECT_EQ(bench->peek_bank(2, 0x8000), 2);
  EXPECT_EQ(bench->peek_bank(3, 0x8000), 0);
  EXPECT_EQ(bench->peek_bank(4, 0x8000), std::nullopt);
}

TEST(RamJumpers, ARevisionEPairCanAnswerWhileItsBankIsOff) {
  Bench bench("ram = [{on_reset = 'on', s2_bank_on = [0xF000], s2_bank_off = [0xF800]}]");
  EXPECT_TRUE(bench.map().ends_with("F000-F7FF ram1; F800-FFFF noth; "));
  bench.out(kBankPort, {0x03});
  EXPECT_TRUE(bench.map().ends_with("EC00-F7FF noth; F800-FFFF ram1; "));
}

TEST(RamJumpers, OlderBoardsSwitchAsAWholeBesideAnHram) {
  Bench bench(
      "ram = [{board = 'HRAM-32'},"
      "{board = 'RAM-16', s1 = [0xA000, 0xC000], on_reset = 'on', bank_bit = 7},"
      "{board = 'RAM-32', s1 = [0x8000, 0xA000, 0xC000], on_reset = 'off', bank_bit = 2}]");
  must(bench->apply(action::Poke{0xA000, {1}}));
  must(bench->apply(action::Poke{0xC000, {2}}));
  EXPECT_EQ(bench->peek(0xA000), 1);
  EXPECT_EQ(bench->memory_map()[2].what, "ram2 (RAM-16)");
  bench.out(kBankPort, {0x81, 0x04});
  EXPECT_TRUE(bench.map().starts_with("0000-7FFF ram1; 8000-DFFF ram3; "));
  EXPECT_EQ(bench->peek_bank(1, 0xC000), 2);
}

TEST(RamJumpers, ParityHasItsBitItsLineAndItsOption) {
  const std::tuple<const char*, uint8_t, int> cases[] = {
      {"parity_bit = 5, parity_interrupt = 'VI2'", 0x21, 2},
      {"parity_bit = 7", 0x81, 5},
      {"parity_bit = 7", 0x41, kNoInterrupt},
      {"parity_interrupt = 'none'", 0x41, kNoInterrupt},
      {"board = 'RAM-16', parity_bit = 2", 0x05, 5},
      {"board = 'RAM-16', parity = false", 0x41, kNoInterrupt},
  };
  for (const auto& [keys, arm, line] : cases) {
    Bench bench(fmt::format("ram = [{{{}}}]", keys));
    bench.out(kBankPort, {arm});
    must(bench->apply(action::FlipBit{0x2000, 0}));
    bench.execute({0x3A, 0x00, 0x20});
    EXPECT_EQ(bench.registers().a, 1);
    EXPECT_EQ(bench.interrupt(), line) << keys;
  }
}

TEST(RamJumpers, NoiseFollowsItsSeed) {
  const auto sample = [](int seed) {
    Bench bench(fmt::format("power_on = {{ram = 'noise', seed = {}}}", seed));
    return Bytes{bench->peek(0), bench->peek(1), bench->peek(2), bench->peek(0xFFFF)};
  };
  EXPECT_EQ(sample(7), sample(7));
  EXPECT_NE(sample(7), sample(8));
}

TEST(MotherboardJumpers, BaudRatesTimeACharacter) {
  const std::pair<const char*, double> cases[] = {
      {"9600", 9600}, {"4800", 4800},
      {"2400", 2400}, {"1200", 1200},
      {"600", 600},   {"300", 300},
      {"150", 150},   {"110", 110},
      {"75", 75},     {"'external', external_hz = 800", 50}};
  for (const auto& [keys, baud] : cases) {
    Bench bench(fmt::format("motherboard.second_serial = {{baud = {}}}", keys));
    bench.out(5, {0x4E, 0x37});
    const Cycle start = bench->now();
    bench.out(4, {'A'});
    bench->run(kSecond);
    const auto time = static_cast<double>(bench->journal().outputs.at(0).cycle - start);
    EXPECT_NEAR(10 * kSecond / time, baud, baud / 100);
  }
}

TEST(MotherboardJumpers, TheReceiverCanHaveItsOwnRate) {
  Bench bench("motherboard.standard_serial.receive_baud = 300");
  bench.out(3, {0x4E, 0x37});
  must(bench->apply(action::Receive{kConsole, 'A'}));
  bench.in(2);
  bench->run(30 * kMillisecond);
  EXPECT_FALSE(bench->can_receive(kConsole));
  bench->run(35 * kMillisecond);
  EXPECT_TRUE(bench->can_receive(kConsole));
}

TEST(MotherboardJumpers, ClockIntervals) {
  for (const double seconds : {0.003328, 0.026624, 0.053248, 0.1065, 0.21299, 0.42598, 0.85197,
                               1.7039, 3.4079, 6.8157, 13.631, 27.263}) {
    const std::string interval = seconds < 0.01 ? "3.328ms"
                                 : seconds < 1  ? fmt::format("{:#.5g}ms", seconds * 1000)
                                                : fmt::format("{}s", seconds);
    Bench bench(
        fmt::format("motherboard.clock = {{interval = '{}', interrupt = 'VI4'}}", interval));
    bench.out(6, {0xC0});
    EXPECT_EQ(bench.interrupt(static_cast<Cycle>(seconds * 0.98 * kSecond)), kNoInterrupt);
    EXPECT_EQ(bench.interrupt(static_cast<Cycle>(seconds * 0.03 * kSecond)), 4) << interval;
  }
}

TEST(MotherboardJumpers, PortBaseSpareBitsAndModemLines) {
  Bench bench(
      "[motherboard]\nport_base = 0xA8\nj1 = true\n"
      "standard_serial = {dsr = false, cts = false}\nsecond_serial.carrier = false");
  EXPECT_EQ(bench.in(6), kOpenBus);
  EXPECT_EQ(bench.in(0xAE) & 0xF0, 0x90);
  EXPECT_EQ(bench.in(0xAB) & 0x80, 0);
  EXPECT_EQ(bench.in(0xAD) & 0x80, 0x80);
  bench.out(0xAB, {0x4E, 0x37});
  bench.out(0xAA, {'A'});
  bench->run(kSecond);
  EXPECT_TRUE(bench->journal().outputs.empty());
}

TEST(MotherboardJumpers, EachInterruptConditionCanLeaveItsGroup) {
  Bench bench(
      "[motherboard.second_serial]\ninterrupt = 'VI7'\nreceiver_ready_interrupt = 'VI1'\n"
      "transmitter_ready_interrupt = 'VI2'\nsync_detect_interrupt = 'VI0'\n"
      "[motherboard.parallel]\ninterrupt = 'VI6'\noutput_interrupt = 'VI3'");
  bench.out(5, {0x8C, 0x16, 0xB7});  // synchronous, and hunting for 16H
  EXPECT_EQ(bench.interrupt(), kNoInterrupt);
  bench.out(6, {0x1F});
  EXPECT_EQ(bench.interrupt(), 7);
  bench.out(6, {0x11});
  must(bench->apply(action::Receive{2, 0}));
  EXPECT_EQ(bench.interrupt(), 6);
  bench.out(6, {0x13, 0x60});
  EXPECT_EQ(bench.interrupt(), 3);
  bench.out(6, {0x1D});
  EXPECT_EQ(bench.interrupt(), 2);
  must(bench->apply(action::Receive{1, 0x16}));
  EXPECT_EQ(bench.interrupt(), 0);
  bench.in(5);
  must(bench->apply(action::Receive{1, 'A'}));
  EXPECT_EQ(bench.interrupt(), 1);
}

TEST(MotherboardJumpers, AFarEndWithOtherParitySetsTheErrorFlag) {
  Bench bench("motherboard.standard_serial = {far_end_bits = 7, far_end_parity = 'odd'}");
  bench.out(3, {0x7A, 0x37});
  must(bench->apply(action::Receive{kConsole, 'A'}));
  EXPECT_EQ(bench.in(3) & 0x38, 0x08);
}

TEST(MotherboardJumpers, ImpossibleSettingsAreRefused) {
  const std::pair<const char*, const char*> cases[] = {
      {"[motherboard]\nstandard_serial.baud = 75\nsecond_serial.baud = 150", "J4 gives only one"},
      {"motherboard.second_serial.far_end_parity = 'odd'", "needs far_end_bits"},
      {"[[ram]]\nboard = 'RAM-16'\ns2 = []", "my.toml:3: unknown key \"ram.s2\""},
      {"[[ram]]\nboard = 'RAM-32'\ns1 = [0xE000]", "my.toml:3: ram.s1 selects E800"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(fails_with(machine_file_setup(text, "my.toml"), message));
  }
}

TEST(Refresh, IsStarvedByARunOfWaitsWithOneFetchEach) {
  constexpr uint8_t kLoadFromDe = 0x1A;
  const auto violations = [](const Bytes& instructions) {
    Bench bench("");
    bench.registers().de = 0xE918;
    Bytes code;
    for (int i = 0; i < 200; ++i) code.insert(code.end(), instructions.begin(), instructions.end());
    bench.execute(code, kSecond);
    return bench->journal().violations;
  };
  const std::vector<Violation> starved = violations({kLoadFromDe});
  ASSERT_FALSE(starved.empty());
  EXPECT_EQ(starved[0].rule, "refresh-starved");
  EXPECT_GT(starved[0].pc, kCode);
  EXPECT_TRUE(violations({kLoadFromDe, 0, 0}).empty());
}

}  // namespace
}  // namespace hzlab
