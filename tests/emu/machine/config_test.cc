#include <random>

#include "emu/machine/factory.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

Result<Setup> read(std::string_view text) { return machine_file_setup(text, "my.toml"); }

TEST(MachineFile, AnEmptyFileIsTheDefaultPresetWithEveryKeySpelledOut) {
  const hzlab::Setup setup = must(preset_setup("horizon"));
  EXPECT_EQ(must(read("")), setup);
  EXPECT_TRUE(contains(setup.config, "auto_jump = 0xE800\n"));
  EXPECT_TRUE(contains(setup.config, "s2 = [0xE000, 0xF000, 0xF800]\n"));
  EXPECT_TRUE(contains(setup.config, "[motherboard.second_serial]\nbaud = 1200\n"));
}

TEST(MachineFile, SpellingOutKeepsTheMeaningWhateverTheCase) {
  const std::string spelled = must(read("\xEF\xBB\xBF[Motherboard.Clock]\r\nINTERRUPT = 'vi3'\r\n"
                                        "[[ram]]\r\nboard = 'hram-48'\r\nfirst_quadrant = true\r\n"
                                        "[[ram]]\r\nrevision = 'b'\r\ns1 = ['0', '2000H']\r\n"))
                                  .config;
  EXPECT_TRUE(contains(spelled, "interrupt = \"VI3\"\n"));
  EXPECT_TRUE(contains(spelled, "s1 = [0x4000, 0x6000, 0x8000, 0xA000, 0xC000]\n"));
  EXPECT_TRUE(contains(spelled, "s1 = [0x0000, 0x2000]\n"));
  EXPECT_EQ(must(read(spelled)).config, spelled);
}

TEST(MachineFile, MistakesGiveFileLineAndAllowedValues) {
  const std::pair<const char*, const char*> cases[] = {
      {"\n[processor\n", "my.toml:2: not valid TOML"},
      {"[processor]\nauto = 1",
       "my.toml:2: unknown key \"processor.auto\"; the keys here are auto_"},
      {"[processor]\nauto_jump = 1\nAUTO_JUMP = 2", "my.toml:3: not valid TOML"},
      {"processor = 1", "my.toml:1: processor must be a table"},
      {"[ram]", "my.toml:1: ram must be 1 to 10 tables, each headed [[ram]]"},
      {"[motherboard.standard_serial]\nbaud = 19200",
       "my.toml:2: motherboard.standard_serial.baud must be one of 9600, 4800,"},
      {"[motherboard]\nport_base = 4", "must be from 0x00 to 0xF8 in steps of 0x8"},
      {"[motherboard]\nj1 = 1", "must be true or false"},
      {"[[ram]]\nbank_bit = -1", "my.toml:2: ram.bank_bit must be a whole number from 1 to 7"},
      {"[[ram]]\nbank_bit = 6", "must differ from parity_bit"},
      {"[[ram]]\ns2 = [0xE400]", "a list drawn from [0xE000, 0xE800, 0xF000, 0xF800]"},
      {"[[ram]]\n\ns2 = [0xE800]", "my.toml:3: ram.s2 selects E800, where the disk controller is"},
      {"[[ram]]\ns1 = [0xE000]\ns2 = [0xF000]", "must leave out 0xE000"},
      {"[[ram]]\nboard = 'HRAM-48'\ns1 = [0xC000]", "selects C000, where this HRAM-48 has no"},
      {"[[ram]]\nrevision = 'B'\nfirst_quadrant = true", "needs a revision E"},
      {"\"\\u001b[2J\" = 1", "unknown key \"\\x1B[2j\""},
  };
  for (const auto& [text, message] : cases) EXPECT_TRUE(fails_with(read(text), message)) << text;
}

TEST(MachineFile, DeepNestingIsRefused) {
  std::string dotted;
  for (int i = 0; i < 30'000; ++i) dotted += "a.";
  EXPECT_TRUE(fails_with(read(dotted + "a = 1"), "too large"));
  EXPECT_TRUE(fails_with(read("a = " + std::string(30'000, '[')), "not valid TOML"));
}

TEST(MachineFile, DamagedTextIsRefusedOrRuns) {
  const hzlab::Setup good = must(preset_setup("horizon"));
  constexpr std::string_view kAlphabet = "[]{}=.,'\"#\n -_+0189aex:\\\xC3\xFF";
  std::mt19937 random(1);
  int accepted = 0;
  for (int i = 0; i < 3000; ++i) {
    hzlab::Setup setup = good;
    setup.config[random() % setup.config.size()] = kAlphabet[random() % kAlphabet.size()];
    if (const auto machine = make_machine(setup)) {
      (*machine)->run(1000);
      ++accepted;
    }
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, 1000);
}

TEST(Factory, RefusesWhatDoesNotFit) {
  EXPECT_TRUE(fails_with(preset_setup("altair"), "the machines are horizon"));
  const hzlab::Setup good = must(preset_setup("horizon"));
  hzlab::Setup setup = good;
  setup.disks.resize(5);
  EXPECT_TRUE(fails_with(make_machine(setup), "4 drives"));
  setup = good;
  setup.firmware["boot"].resize(257);
  EXPECT_TRUE(fails_with(make_machine(setup), "256"));
  setup.firmware.clear();
  EXPECT_TRUE(fails_with(make_machine(setup), "boot"));
  setup = good;
  setup.firmware["other"] = {};
  EXPECT_TRUE(fails_with(make_machine(setup), "other"));
}

}  // namespace
}  // namespace hzlab
