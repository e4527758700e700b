#include <fmt/core.h>

#include "tests/emu/z80/rig.h"
#include "tests/emu/z80/vectors.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr std::string_view kVectors = "z80/single-step.jsonl.zst";

bool matches(BusEvent actual, const BusEvent& expected, const Registers& initial) {
  if (actual.kind == EventKind::kOperand) actual.kind = EventKind::kRead;
  if (actual.kind == EventKind::kPrefixedFetch) actual.kind = EventKind::kFetch;
  // A fetch from its own refresh address looks like a read.
  const bool ambiguous = actual.kind == EventKind::kFetch && actual.address >> 8 == initial.i;
  if (ambiguous && expected.kind == EventKind::kRead) actual.kind = EventKind::kRead;
  return actual == expected;
}

// What is wrong, or nothing.
std::string run_vector(Rig& rig, const Vector& vector, bool logged) {
  rig.r() = vector.initial.registers;
  for (const auto& [address, byte] : vector.initial.ram) {
    rig.memory().touch(address);  // or the fast loop would leave the instruction to a careful step
    rig.memory().set(address, byte);
  }
  for (const BusEvent& event : vector.events) {
    if (event.kind == EventKind::kIn) rig.port_value = event.data;
  }
  const Cycle start = rig.cpu.now();
  rig.step();
  std::vector<BusEvent> events = rig.take_events();

  rig.r().halted = false;  // the vectors do not have it
  if (rig.r() != vector.final.registers) return "registers";
  if (rig.cpu.now() - start != vector.length) return "T-states";
  for (const auto& [address, byte] : vector.final.ram) {
    if (rig.memory().get(address) != byte) return fmt::format("memory at {:04X}", address);
  }
  if (!logged) return "";
  if (events.size() != vector.events.size()) return "number of bus cycles";
  for (size_t i = 0; i < events.size(); ++i) {
    events[i].cycle -= start;
    if (!matches(events[i], vector.events[i], vector.initial.registers)) {
      return to_string(events[i]) + ", not " + to_string(vector.events[i]);
    }
  }
  return "";
}

TEST(SingleStep, EveryVectorPassesInEveryLoop) {
  REQUIRE_TESTDATA(kVectors);
  Rig careful(Pace::kStepwise);
  Rig recording(Pace::kBatched);
  Rig plain(Pace::kBatchedUnlogged);
  int count = 0;
  int failures = 0;
  for_each_vector(read_testdata(kVectors), [&](const Vector& vector) {
    ++count;
    for (Rig* rig : {&careful, &recording, &plain}) {
      const std::string problem = run_vector(*rig, vector, rig != &plain);
      if (!problem.empty() && ++failures <= 20) ADD_FAILURE() << vector.name << ": " << problem;
    }
  });
  EXPECT_GT(count, 0);
  EXPECT_EQ(failures, 0);
  RecordProperty("vectors", count);
}

}  // namespace
}  // namespace hzlab
