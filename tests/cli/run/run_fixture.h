#pragma once

#include "tests/cli/run/child.h"
#include "tests/support/console_guests.h"
#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {

using Wiring = Child::Wiring;
using Words = std::vector<std::string>;

inline constexpr std::string_view kEscapeKey = "\x1D";
inline constexpr size_t kOneSidedImage = 179'200;

class RunCommand : public testing::Test {
 protected:
  Words running(const Bytes& guest, const Words& more) const {
    Words words = {"run", "--load", folder.write("guest", as_text(guest)) + "@100H"};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }
  Words shell(const Words& more = {}) const { return running(shell_guest(), more); }
  std::string script(std::string_view text) const { return folder.write("script", text); }

  // Also checks that the trace is whole.
  std::string replayed() const {
    const Outcome replay = run_hzlab({"replay", trace});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_FALSE(contains(replay.err, "incomplete"));
    return replay.out;
  }

  TempFolder folder;
  std::string trace = folder.path("t.hzt");
};

}  // namespace hzlab
