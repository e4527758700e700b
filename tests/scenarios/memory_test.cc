// The RAM boards under North Star's memory tests, and under a kernel that switches their banks.
#include <sstream>

#include "corpora/guests/bank_task.h"
#include "corpora/guests/time_sharing_1.h"
#include "corpora/guests/time_sharing_2.h"
#include "corpora/guests/time_sharing_3.h"
#include "tests/support/results.h"
#include "tests/support/scenario.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr char kDos[] = "disks/dos-2.1.1-dq.nsi";
constexpr size_t kRows = 8;

// The rows of the last matrix, one for each bit, with a column for each 1K.
std::vector<std::string> last_matrix(const std::string& transcript) {
  std::vector<std::string> rows;
  std::istringstream lines(transcript);
  for (std::string line; std::getline(lines, line);) {
    std::erase(line, ' ');
    if (line.size() == 64 && line.find('*') != std::string::npos) rows.push_back(line);
  }
  if (rows.size() < kRows) throw std::runtime_error("no matrix in:\n" + transcript);
  return {rows.end() - kRows, rows.end()};
}

struct RamTest {
  const char* name;
  size_t own_column;  // the first of two

  std::vector<std::string> good_matrix() const {
    std::string row(64, 'M');
    row.replace(own_column, 2, "**");
    row.replace(0xE800 / 1024, 2, "P-");
    return {kRows, row};
  }
  ScenarioResult run(std::string_view script) const {
    return run_long_scenario(
        setup_with({testdata_disk(kDos)}),
        fmt::format("expect \"+\"\nsend \"GO {}\\r\"\nexpect \"AA \"\n{}", name, script));
  }
};

constexpr RamTest kRamTests[] = {{"RAMTEST3", 0x3000 / 1024}, {"RAMTEST5", 0x5000 / 1024}};

TEST(RamTest, CompletesAPassOnGoodRam) {
  REQUIRE_TESTDATA(kDos);
  for (const RamTest& test : kRamTests) {
    const ScenarioResult outcome = test.run("expect \"123456\"\nexpect \"AB \"");
    EXPECT_EQ(last_matrix(outcome.transcript()), test.good_matrix());
    EXPECT_FALSE(contains(outcome.transcript(), "?"));
    for (const Violation& violation : outcome.violations) FAIL() << violation.detail;
  }
}

TEST(RamTest, MarksAStuckBitInItsRowAndColumn) {
  REQUIRE_TESTDATA(kDos);
  for (const RamTest& test : kRamTests) {
    const ScenarioResult outcome =
        test.run("fault stuck 8123 3 1\nexpect \"3\"\nsend \"\\x20\"\nwait 20s");
    std::vector<std::string> expected = test.good_matrix();
    expected[3][0x8123 / 1024] = '?';
    EXPECT_EQ(last_matrix(outcome.transcript()), expected);
  }
}

std::string poke(uint16_t address, ByteView bytes) {
  std::string line = fmt::format("poke {:04X}", address);
  for (const uint8_t byte : bytes) line += fmt::format(" {:02X}", byte);
  return line + "\n";
}

void expect_turns(std::string_view preset, ByteView kernel, uint16_t start, uint16_t parameters,
                  const std::string& digits) {
  constexpr uint8_t kTaskPage = bank_task::kStart >> 8;
  constexpr uint8_t kStackPage = 0x80;
  constexpr int kRounds = 20;
  hzlab::Setup setup = setup_with({}, preset);
  setup.config.replace(setup.config.find("auto_jump = 0xE800"), 18,
                       fmt::format("auto_jump = {}", start));
  std::string expected;
  for (int round = 0; round < kRounds; ++round) expected += digits;
  const auto banks = static_cast<uint8_t>(digits.size());
  const ScenarioResult outcome = run_scenario(
      setup, poke(start, kernel) + poke(bank_task::kStart, bank_task::bytes()) +
                 poke(parameters, Bytes{banks, kTaskPage, 1, 0, kTaskPage, 0, kStackPage}) +
                 fmt::format("expect \"{}\" within 1s", expected));
  EXPECT_EQ(outcome.transcript(), expected);
  EXPECT_TRUE(outcome.violations.empty());
  const Cycle last_turns = outcome.outputs.back().cycle - outcome.outputs.rbegin()[banks].cycle;
  EXPECT_NEAR(last_turns, banks * 3328 * kMicrosecond, 10);
}

TEST(Banks, EachClockTickSwitchesThemInEachExampleSystem) {
  expect_turns("hram-example-1", time_sharing_1::bytes(), time_sharing_1::kStart,
               time_sharing_1::kParameters, "123");
  expect_turns("hram-example-2", time_sharing_2::bytes(), time_sharing_2::kStart,
               time_sharing_2::kParameters, "1234");
  expect_turns("hram-example-3", time_sharing_3::bytes(), time_sharing_3::kStart,
               time_sharing_3::kParameters, "123");
}

}  // namespace
}  // namespace hzlab
