// A script played on a whole machine, and held to all that hzlab promises of any run.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "emu/machine/machine.h"

namespace hzlab {

struct ScenarioResult {
  std::vector<Output> outputs;
  std::vector<Violation> violations;
  std::vector<std::optional<Diskette>> disks;  // by drive, at the end

  // The console at 7 bits, without CR and NUL.
  std::string transcript() const;
  // When `text` had first been printed there in full. It is an error if it never was.
  Cycle time_of(std::string_view text) const;
};

// An image under $HZLAB_TESTDATA.
Diskette testdata_disk(std::string_view name);

Setup setup_with(std::vector<std::optional<Diskette>> disks, std::string_view preset = "horizon");

// Plays the script while recording every event, replays the trace, and plays it again stepwise.
// The test fails unless the script completes and all three agree.
ScenarioResult run_scenario(const Setup& setup, std::string_view script);

// For minutes of emulated time: it records only the inputs, replays, and does not run stepwise.
ScenarioResult run_long_scenario(const Setup& setup, std::string_view script);

}  // namespace hzlab
