#pragma once

#include "tests/support/process.h"
#include "tests/support/results.h"
#include "tests/support/testdata.h"

namespace hzlab {

using Words = std::vector<std::string>;

// Everything runs in a folder of its own.
class ImageCommand : public testing::Test {
 protected:
  Outcome tool(const Words& words) const { return run_program(words, {.folder = folder.path()}); }
  Outcome image(Words words) const {
    words.insert(words.begin(), {hzlab_path(), "image"});
    return tool(words);
  }
  // Its standard output. It must succeed.
  std::string done(const Words& words) const {
    const Outcome outcome = image(words);
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
    return outcome.out;
  }
  // Its message. It must exit with status 2.
  std::string refused(const Words& words) const {
    const Outcome outcome = image(words);
    EXPECT_EQ(outcome.status, 2) << outcome.out << outcome.err;
    return outcome.err;
  }

  TempFolder folder;
};

}  // namespace hzlab

#define REQUIRE_TOOL(name)                                  \
  if (tool({"sh", "-c", "command -v " name}).status != 0) { \
    GTEST_SKIP() << name " is not installed";               \
  }
