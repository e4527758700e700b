// The loop of `hzlab run`: it lets an Operator drive the machine in slices, and between them
// prints, keeps pace and looks for a reason to stop.
#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "cli/output.h"
#include "cli/signals.h"
#include "replay/script/driver.h"

namespace hzlab {

// The guest's side of standard output.
class Screen {
 public:
  explicit Screen(bool shows_progress);

  // Prints the console's output, and empties the journal.
  Result<> show(Journal& journal);
  void show_progress(Cycle now, Cycle limit);
  // Lets what follows start on a line of its own at a terminal.
  void close();

 private:
  std::optional<Progress> progress_;
  bool mid_line_ = false;
};

// Whoever is at the keyboard: a script, a pipe, a person or no one.
class Operator {
 public:
  virtual ~Operator() = default;

  // Runs up to `until`. False when the run is over.
  virtual Result<bool> advance(Driver driver, Cycle until) = 0;
  // Called after each slice, with the time that the host has to spare.
  virtual void pause(std::chrono::milliseconds time) { sleep_for(time); }
  // Whether a failed boot is no reason to stop.
  virtual bool will_reset() const { return false; }
};

struct RunLimits {
  double speed = 1;
  Cycle cycles = kNever;
};

// Returns when the operator is done, at the cycle limit, or on a StopRequest. A failed boot is an
// error.
Result<> run_loop(Driver driver, Operator& who, Screen& screen, const RunLimits& limits);

}  // namespace hzlab
