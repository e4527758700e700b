#include "tests/cli/run/run_fixture.h"

namespace hzlab {
namespace {

// Prints with no regard for the transmitter, from 0117H.
Bytes hasty_guest() { return console_guest({0xD3, 0x02, 0x18, 0xFC}); }

TEST_F(RunCommand, ThePromptTakesStatementsAndTheyAreRecorded) {
  Child child(shell({"--record", trace}), Wiring::kTerminal);
  child.await(">");
  child.type("\x1Dhelp\r");
  child.await("fault sector");
  child.type("poke E800 00\r");
  child.await("no RAM answers at E800");
  child.type("wait 1s\r");
  child.await("only for scripts");
  child.type(
      "POKE 0118 2X\x7F"
      "4\rA\r");  // the guest's prompt becomes $
  child.await("A\r$");
  child.type("\x1Dsend \"\\x1D\\r\"\r");
  child.await("\x1D\r$");
  child.type(
      "\x1Dreset\x03"
      "B");
  child.await("B");
  child.type("\x1D\x1D");
  EXPECT_EQ(child.await_exit(), 0);
  EXPECT_TRUE(child.terminal_is_restored());
  EXPECT_EQ(replayed(), ">A\r$\x1D\r$B");
}

TEST_F(RunCommand, ADiskThatWasInsertedAtThePromptIsSavedIfItChanges) {
  const std::string disk = folder.write("my disk.nsi", std::string(kOneSidedImage, ' '));
  Child child(shell(), Wiring::kTerminal);
  child.await(">");
  child.type("\x1Dinsert 2 \"" + disk +
             "\"\r\x1D"
             "fault sector 2 0 0 no-sync\r");
  child.type(
      "\x1Dprotect 2 on\r\x1D"
      "eject 2\r\x1Dquit\r");
  EXPECT_EQ(child.await_exit(), 0);
  EXPECT_TRUE(folder.has("my disk-changed.hzd")) << child.output();
}

TEST_F(RunCommand, AFloodOfViolationsIsCountedAndNotAllShown) {
  const Outcome outcome = run_hzlab(
      running(hasty_guest(), {"--script", script("wait 1s"), "--stats", folder.path("stats")}));
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(outcome.err, "violation transmit-overrun at cycle 111, PC 0117: "));
  EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 6);
  EXPECT_TRUE(contains(outcome.err, "transmit-overrun happened 173,"));
  EXPECT_TRUE(contains(folder.read("stats"), "\"violations\":173"));
  EXPECT_TRUE(contains(folder.read("stats"), "{\"transmit-overrun\":173"));
}

TEST_F(RunCommand, ReplayWritesTheSameStatsAsTheRunViolationsIncluded) {
  const Words recording = {"--script", script("wait 20s"), "--record",
                           trace,      "--stats",          folder.path("run")};
  ASSERT_EQ(run_hzlab(running(hasty_guest(), recording)).status, 0);
  EXPECT_TRUE(contains(folder.read("run"), "transmit-overrun"));
  for (const char* jobs : {"1", "2"}) {
    ASSERT_EQ(run_hzlab({"replay", trace, "-j", jobs, "--stats", folder.path("replay")}).status, 0);
    EXPECT_EQ(folder.read("replay"), folder.read("run")) << jobs;
  }
}

TEST_F(RunCommand, StrictEndsTheTraceAtTheFirstViolationWhoeverIsTyping) {
  const Words strict = {"--strict", "--record", trace, "--stats", folder.path("stats")};
  const auto expect_stop = [&](int status, std::string_view who) {
    EXPECT_EQ(status, 1) << who;
    EXPECT_TRUE(contains(folder.read("stats"), "\"cycles\":115,")) << who;
    EXPECT_TRUE(contains(folder.read("stats"), "\"violations\":1,")) << who;
    EXPECT_EQ(replayed(), "");
  };
  for (const char* text : {"wait 1s", "expect \"never\"", "send \"A\""}) {
    Words words = running(hasty_guest(), strict);
    words.insert(words.end(), {"--script", script(text)});
    expect_stop(run_hzlab(words).status, text);
  }
  expect_stop(run_hzlab(running(hasty_guest(), strict), {.input = "A"}).status, "a pipe");
  expect_stop(Child(running(hasty_guest(), strict), Wiring::kTerminal).await_exit(), "a person");
  EXPECT_EQ(run_hzlab(shell(strict), {.input = "A\n"}).status, 0);
}

}  // namespace
}  // namespace hzlab
