// Makes a run smaller for as long as a condition still holds.
#pragma once

#include <functional>
#include <vector>

#include "replay/minimize/recipe.h"
#include "replay/session.h"

namespace hzlab {

struct MinimizeOptions {
  // By drive: what the sectors of its disks are put back to. Blank for a drive that has none.
  std::vector<Diskette> references;
  bool keep_sectors = false;
  // Asked before each trial, with the number made. Once it says no, the best so far is the result.
  std::function<bool(uint64_t trials)> keep_going;
};

struct RunSize {
  Cycle cycles = 0;
  uint64_t inputs = 0;  // all but the faults
  uint64_t faults = 0;
  uint64_t disks = 0;
  uint64_t sectors = 0;  // that differ from the reference
};

struct Minimized {
  Setup setup;
  Bytes state;    // as in Recipe
  Script script;  // ends with the instruction that makes the condition hold
  RunSize before;
  RunSize after;
  uint64_t trials = 0;
  bool finished = true;  // false if `keep_going` ended it
};

// `end` is the cycle at which the recipe's run ended. Gives nothing if the condition does not hold
// by then.
std::optional<Minimized> minimize(Recipe recipe, Cycle end, const Condition& condition,
                                  const MinimizeOptions& options = {});

// Plays the script into a trace.
Result<> record_minimized(const Minimized& minimized, const SessionOptions& options);

}  // namespace hzlab
