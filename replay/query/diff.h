// Where two traces first differ. Events that a trace stores are compared as stored, so it may come
// from a release that this one does not replay; the others are regenerated.
#pragma once

#include <array>

#include "replay/query/listing.h"

namespace hzlab {

struct InputDifference {
  Cycle cycle = 0;
  std::array<std::string, 2> sides;  // as script statements; empty where a trace has none
};

struct TraceDifference {
  // The later kinds are reported only if no event differs.
  enum class Kind : uint8_t { kEvent, kInput, kMachine, kState };

  Kind kind = Kind::kEvent;
  Cycle cycle = 0;
  uint8_t cpu = 0;
  // For kEvent: that processor's events just before, and each trace's from there on, which are
  // none if it has ended or not yet begun.
  std::vector<EventRow> before;
  std::array<std::vector<EventRow>, 2> after;
  std::optional<InputDifference> input;  // the first, if it is no later: the likely cause
};

// `context` is the most rows before, and after, the first that differs.
Result<std::optional<TraceDifference>> diff_traces(Timeline& a, Timeline& b, CycleRange range = {},
                                                   size_t context = 0);

}  // namespace hzlab
