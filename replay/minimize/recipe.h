// A run in a form that can be edited: a machine, and what is done to it after which pauses.
#pragma once

#include <optional>
#include <vector>

#include "replay/minimize/condition.h"
#include "replay/script/script.h"

namespace hzlab {

class TraceReader;

struct Cue {
  Cycle pause = 0;  // since the cue before
  Action action;
  // A console key that, after its pause, also waits until the guest is ready, as `send` does.
  bool paced = false;

  // The key, if this is one that `send` can type.
  std::optional<char> key() const;
};

struct Recipe {
  Setup setup;
  Bytes state;  // that it begins in, disks included; empty for power-on
  std::vector<Cue> cues;
};

// The recipe that gives the very same run.
Result<Recipe> read_recipe(const TraceReader& trace);

// When a condition came to hold.
struct Sighting {
  Cycle start = 0;     // of the run
  Cycle after = 0;     // it did not hold yet
  Cycle by = 0;        // it did
  size_t cues = 0;     // those played by then
  Cycle last_cue = 0;  // when the last of them was
};

// Plays a recipe, as its script would be played, up to `limit`. Gives nothing if the
// condition has not held by then, or the machine refuses a cue. From `closely_from` on it looks
// after every instruction.
std::optional<Sighting> try_recipe(const Recipe& recipe, const Condition& condition, Cycle limit,
                                   Cycle closely_from = kNever);

// The statements that play the cues, and end where `exact`, from a close look, says.
Script to_script(const Recipe& recipe, const Condition& condition, const Sighting& exact);

}  // namespace hzlab
