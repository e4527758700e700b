#pragma once

#include "tests/support/console_guests.h"
#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {

// A test in a folder that holds the demo disk, demo.nsi.
class DemoFolder : public testing::Test {
 protected:
  DemoFolder() { succeed({"demo", "--out", "."}); }

  Outcome hzlab(std::vector<std::string> arguments) const {
    return run_hzlab(std::move(arguments), {.folder = folder_.path()});
  }

  // Gives standard output.
  std::string succeed(std::vector<std::string> arguments) const {
    const Outcome outcome = hzlab(std::move(arguments));
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
    return outcome.out;
  }

  // Plays a script into bug.hzt.
  void record(std::string_view script, std::vector<std::string> arguments = {"demo.nsi"}) const {
    folder_.write("bug.txt", script);
    arguments.insert(arguments.begin(), {"run", "--script", "bug.txt", "--record", "bug.hzt"});
    succeed(std::move(arguments));
  }

  void record_program(std::string_view script, const Bytes& program) const {
    folder_.write("guest.bin", as_text(program));
    record(script, {"--load", "guest.bin@100"});
  }

  void expect_refusal(std::vector<std::string> arguments, std::string_view message) const {
    const Outcome outcome = hzlab(std::move(arguments));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.err, message));
  }

  TempFolder folder_;
};

}  // namespace hzlab
