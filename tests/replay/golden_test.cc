#include "tests/replay/recording.h"

namespace hzlab {
namespace {

TEST(GoldenTraces, ReplayAsTheyWereRecorded) {
  SCOPED_TRACE("if old traces are meant to stop replaying, run corpora/traces/remake");
  for (const EventLevel events : {EventLevel::kBus, EventLevel::kInputs}) {
    const std::string path =
        fmt::format("corpora/traces/demo-{}.hzt", events == EventLevel::kBus ? "bus" : "inputs");
    EXPECT_EQ(must(TraceReader::open(path)).header().events, events);
    std::string console;
    const ReplayResult result =
        replay_cleanly(path, {.on_console = [&](std::string_view text) { console += text; }});
    EXPECT_FALSE(result.incomplete);
    EXPECT_TRUE(contains(console, "VERIFIED"));
  }
}

}  // namespace
}  // namespace hzlab
