// ZEXALL compares checksums of its results with those taken on a real Z80. It runs for three
// emulated hours, so it is neither recorded nor stepped.
#include "bench/workloads/cpm_program.h"
#include "emu/machine/factory.h"
#include "tests/support/results.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr char kDisk[] = "disks/cpm-2.2-8in.img";

std::string run_to_its_end(Bytes program, Cycle limit) {
  const auto machine = must(make_machine(must(preset_setup("horizon"))));
  for (const Action& step : start_cpm_program(std::move(program))) must(machine->apply(step));
  machine->run(limit);
  EXPECT_TRUE(machine->main_processor().registers().halted);
  std::string console;
  for (const Output& output : machine->journal().outputs) console += static_cast<char>(output.byte);
  return console;
}

TEST(CpmProgram, PrintsThroughTheStandIn) {
  const Bytes program = {
      0x0E, 9,   0x11, 0x10, 0x01, 0xCD, 0x05, 0x00,  // print the string at 0110H
      0x0E, 2,   0x1E, '!',  0xCD, 0x05, 0x00,        // and a character
      0xC9, 'H', 'i',  '$',
  };
  EXPECT_EQ(run_to_its_end(program, kSecond), "Hi!");
}

TEST(CpmProgram, ExtractionRefusesWhatIsNotThere) {
  EXPECT_TRUE(fails_with(extract_cpm_file(Bytes(100), "A.COM"), "too few"));
  EXPECT_TRUE(fails_with(extract_cpm_file(Bytes(256'256, 0xE5), "A.COM"), "has no A.COM"));
}

TEST(Zexall, Passes67Of67OnTheHorizon) {
  REQUIRE_TESTDATA(kDisk);
  const std::string console =
      run_to_its_end(must(extract_cpm_file(read_testdata(kDisk), "ZEXALL.COM")), 12'000 * kSecond);
  int passed = 0;
  for (size_t at = 0; (at = console.find("  OK", at)) != std::string::npos; ++at) ++passed;
  EXPECT_EQ(passed, 67) << console;
  EXPECT_TRUE(contains(console, "Tests complete"));
}

}  // namespace
}  // namespace hzlab
