#include <gtest/gtest.h>

#include "emu/machine/factory.h"
#include "tests/emu/slaves/code.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

constexpr char kTwoSlaves[] = "[[slave]]\n[[slave]]\nclock = '6MHz'\nram = '64K'\n";

Result<Setup> setup_of(std::string_view text) { return machine_file_setup(text, "my.toml"); }

std::unique_ptr<Machine> machine_with(const Code& master, const Code& slave,
                                      const std::string& more_keys = {}) {
  hzlab::Setup setup = must(setup_of(kTwoSlaves + more_keys));
  setup.firmware["slave"] = slave.bytes;
  std::unique_ptr<Machine> machine = must(make_machine(setup));
  must(machine->apply(action::Poke{0, master.bytes}));
  must(machine->apply(action::Jump{0}));
  return machine;
}

TEST(SlavesTest, AMachineWithoutThemHasNoTraceOfThem) {
  const hzlab::Setup setup = must(setup_of(""));
  EXPECT_FALSE(contains(setup.config, "slave"));
  EXPECT_FALSE(setup.firmware.contains("slave"));
  const Bytes state = save_state(*must(make_machine(setup)));
  EXPECT_FALSE(contains(std::string(state.begin(), state.end()), "slave"));
}

TEST(SlavesTest, MistakesInTheMachineFileAreNamed) {
  EXPECT_TRUE(fails_with(setup_of("[[slave]]\nbase = 0xC0"), "port C0"));
  EXPECT_TRUE(fails_with(setup_of("[[slave]]\nbase = 0x04"), "my.toml:2"));
  EXPECT_TRUE(fails_with(setup_of("[[slave]]\nbase = 0x84\n[[slave]]"), "where slave 1 is"));
  EXPECT_TRUE(fails_with(setup_of("[[slave]]\nclock = '8MHz'"), "6MHz"));
  EXPECT_TRUE(fails_with(setup_of("[[slave]]\nterminal = true\n[[slave]]\nterminal = true"),
                         "slave 1 already"));
  std::string text;
  for (int i = 0; i < 8; ++i) text += "[[slave]]\n";
  EXPECT_EQ(must(make_machine(must(setup_of(text))))->processors().size(), 9);
  EXPECT_TRUE(fails_with(setup_of(text + "[[slave]]"), "1 to 8"));
}

TEST(SlavesTest, TheRomMustFitAndHaveABoard) {
  hzlab::Setup setup = must(setup_of(kTwoSlaves));
  setup.firmware["slave"].resize(8193);
  EXPECT_TRUE(fails_with(make_machine(setup), "1 to 8192"));
  setup.config = "";
  EXPECT_TRUE(fails_with(make_machine(setup), "no slave"));
}

TEST(SlavesTest, TheyNameTheirProcessorsChannelsBanksAndAccesses) {
  const auto machine = machine_with(Code().halt(), Code().halt());
  EXPECT_EQ(machine->processor_info(0).name, "main");
  EXPECT_EQ(machine->processor_info(2).name, "slave2");
  EXPECT_EQ(machine->processor_info(2).hertz, 6'000'000);
  EXPECT_EQ(machine->channels().at(6), "slave2");
  const std::vector<std::string> banks = machine->banks();
  ASSERT_GE(banks.size(), 5);
  EXPECT_EQ(std::vector(banks.end() - 5, banks.end()),
            (std::vector<std::string>{"slave1", "slave1-bank0", "slave1-bank1", "slave2",
                                      "slave2-bank0"}));
  EXPECT_EQ(machine->peek_bank(banks.size() - 2, 0), 0x76);
  EXPECT_EQ(machine->peek_bank(banks.size() - 1, 0), 0);
  EXPECT_EQ(machine->peek_bank(banks.size(), 0), std::nullopt);
  EXPECT_EQ(machine->describe(0, {0, EventKind::kIn, 0x1287}).device, "slave2");
  EXPECT_EQ(machine->describe(1, {0, EventKind::kOut, 0x801C, 0xCC}).text,
            "8000 is bank 1 at 3000, write-protected");
  EXPECT_TRUE(fails_with(machine->apply(action::Receive{9, 0}), "no channel 9"));
}

TEST(SlavesTest, TheMasterSeesInterruptsAtTheQuantumBoundaryInTheOrderOfTheChain) {
  Code master;
  master.vectors_in(0x01).out(0x82, {0x00}).out(0x86, {0x02}).enable().raw({0x18, 0xFE});
  master.pad_to(0x100).raw({0x10, 0x01, 0x20, 0x01});
  master.pad_to(0x110).in(0x80).out(0x00, {'1'}).reti();
  master.pad_to(0x120).in(0x84).out(0x00, {'2'}).reti();
  const auto machine = machine_with(master, Code().delay(20).out(0x18).halt());
  machine->run(kMillisecond - 20);
  EXPECT_TRUE(machine->journal().outputs.empty());
  machine->run(10 * kMillisecond);
  const std::vector<Output>& outputs = machine->journal().outputs;
  ASSERT_EQ(outputs.size(), 2);
  EXPECT_EQ(outputs[0].byte, '1');
  EXPECT_EQ(outputs[1].byte, '2');
  EXPECT_LT(outputs[1].cycle, kMillisecond + 200);
}

TEST(SlavesTest, TheTerminalCanBePluggedIntoASlave) {
  Code echo;
  echo.out(0x08, {0x47, 1}).out(1, {4, 0x44, 3, 0xC1, 5, 0x68}).await(1, 0x01, true).in(0).out(0);
  const auto machine = machine_with(Code().out(0, {'m'}).halt(), echo.halt(), "terminal = true");
  EXPECT_EQ(machine->channels().at(kConsole), "console");
  EXPECT_EQ(machine->channels().at(6), "main");
  machine->run(kMillisecond);
  EXPECT_TRUE(machine->can_receive(kConsole));
  EXPECT_FALSE(machine->can_receive(6));
  must(machine->apply(action::Receive{kConsole, 'k'}));
  machine->run(3 * kMillisecond);
  const std::vector<Output>& outputs = machine->journal().outputs;
  ASSERT_EQ(outputs.size(), 2);
  EXPECT_EQ(outputs[1].channel, kConsole);
  EXPECT_EQ(outputs[1].byte, 'k');
}

TEST(SlavesTest, TheSystemsResetReachesThem) {
  const auto machine = machine_with(Code().halt(), Code().out(5, {0x0F}).out(4, {'!'}).halt());
  machine->journal().stops_on_output = true;
  for (const Cycle stamp : {kMillisecond, 2 * kMillisecond}) {
    machine->run(kSecond);
    EXPECT_NEAR(machine->now(), stamp, 23);
    const Cycle now = machine->now();
    EXPECT_EQ(std::exchange(machine->journal().outputs, {}),
              (std::vector<Output>{{now, 5, '!'}, {now, 8, '!'}}));
    must(machine->apply(action::Reset{}));
  }
}

}  // namespace
}  // namespace hzlab
