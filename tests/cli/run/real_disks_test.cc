#include <csignal>

#include "tests/cli/run/child.h"
#include "tests/support/process.h"
#include "tests/support/results.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr std::string_view kDos = "disks/dos-2.1.1-dq.nsi";
constexpr std::string_view kCpm = "disks/cpm-2.23-dd.nsi";

// As the reference transcripts are kept.
std::string plain(std::string text) {
  std::erase_if(text, [](char c) { return c == '\r' || c == '\0'; });
  while (text.ends_with('\n')) text.pop_back();
  return text;
}

std::string copy_into(const TempFolder& folder, std::string_view disk) {
  return folder.write("disk.nsi", as_text(read_testdata(disk)));
}

TEST(RunRealDisks, PipedCpmLosesNothing) {
  REQUIRE_TESTDATA(kCpm);
  const TempFolder folder;
  const Outcome outcome = run_hzlab({"run", copy_into(folder, kCpm)},
                                    {.input = "DIR\nSTAT\nSTAT DSK:\nASM DUMP\nLOAD DUMP\n"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(plain(outcome.out),
            plain(std::string(as_text(read_testdata("disks/expected/cpm-2.23-dd.txt")))));
  EXPECT_TRUE(folder.read("disk.nsi") == as_text(read_testdata(kCpm)));
  EXPECT_TRUE(contains(outcome.err, "--write"));
}

TEST(RunRealDisks, PipedBasicLosesNothingWhileAProgramRuns) {
  REQUIRE_TESTDATA(kDos);
  const Outcome outcome = run_hzlab({"run", testdata_path(kDos)},
                                    {.input = "LI\r\n\r\nGO BASIC\r\n10 FOR I=1 TO 9000\r\n"
                                              "20 NEXT\r\n30 PRINT I\r\nRUN\r\nLIST\r\nBYE\r\n"});
  EXPECT_EQ(outcome.status, 0);
  for (const std::string_view part : {"\n+GO BASIC\n", "READY\n10 FOR I=1 TO 9000\n20 NEXT\n",
                                      " 9001\nREADY\nLIST\n", "\nBYE\n+"}) {
    EXPECT_TRUE(contains(plain(outcome.out), part));
  }
}

TEST(RunRealDisks, ControlCStopsBasicAndLaterKeysWaitForIt) {
  REQUIRE_TESTDATA(kDos);
  const TempFolder folder;
  for (const std::string_view line : {"10 GOTO 10", "10 PRINT 1\\\\GOTO 10"}) {
    const std::string script = folder.write("s", fmt::format(R"(
      send "GO BASIC\r{}\rRUN\r\x03PRINT 6*7\r"
      expect "STOP" within 0s
      expect " 42" within 1s)",
                                                             line));
    const Outcome outcome = run_hzlab({"run", testdata_path(kDos), "--script", script});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }
}

TEST(RunRealDisks, WriteSavesADiskEvenOnASignal) {
  REQUIRE_TESTDATA(kDos);
  const TempFolder folder;
  Child child({"run", copy_into(folder, kDos), "--write"}, Child::Wiring::kPipes);
  child.type("CR NEWFILE 2 4\n");
  child.await("NEWFILE");
  child.await("+");
  child.signal(SIGTERM);
  EXPECT_EQ(child.await_exit(), 128 + SIGTERM);
  EXPECT_NE(folder.read("disk.nsi").find("NEWFILE "), std::string::npos);
}

TEST(RunRealDisks, ADataDiskInDriveOneIsNoSilentHang) {
  REQUIRE_TESTDATA("disks/games-sd.nsi");
  const std::string disk = testdata_path("disks/games-sd.nsi");
  const Outcome open_ended = run_hzlab({"run", disk}, {.input = "LI\n"});
  EXPECT_EQ(open_ended.status, 2);
  EXPECT_TRUE(contains(open_ended.err, "no boot sector"));
  const Outcome limited = run_hzlab({"run", disk, "--max-cycles", "20000000"});
  EXPECT_EQ(limited.status, 0);
  EXPECT_TRUE(contains(limited.err, "no boot sector"));
}

TEST(RunRealDisks, APersonsChangesAreSavedUnderANewName) {
  REQUIRE_TESTDATA(kDos);
  const TempFolder folder;
  Child child({"run", copy_into(folder, kDos), "--speed", "max"}, Child::Wiring::kTerminal);
  child.await("+");
  child.type("CR NEWFILE 2 4\r");
  child.await("NEWFILE");
  child.await("+");
  child.type("\x1D\x1D");
  EXPECT_EQ(child.await_exit(), 0);
  EXPECT_TRUE(contains(child.output(), folder.path("disk-changed.nsi")));
  EXPECT_NE(folder.read("disk-changed.nsi").find("NEWFILE "), std::string::npos);
  EXPECT_TRUE(folder.read("disk.nsi") == as_text(read_testdata(kDos)));
}

}  // namespace
}  // namespace hzlab
