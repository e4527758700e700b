// Runs a trace again and holds the machine to all that it records.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "replay/divergence.h"
#include "replay/session.h"

namespace hzlab {

class TraceReader;

// The callbacks may be empty. They are called one at a time and in order, on any thread.
struct ReplayOptions {
  bool stepwise = false;
  size_t jobs = 0;  // stretches verified at once; 0 is one a core, as far as 128 MB allows
  std::function<void(std::string_view bytes)> on_console;  // all eight bits of each
  std::function<void(Cycle done, Cycle total)> on_progress;
};

struct ReplayResult {
  RunStats stats;           // as far as the replay got
  bool incomplete = false;  // the recorder did not finish, or the file was cut short
  std::optional<Divergence> divergence;
  std::map<std::string, uint64_t> violations_by_rule;
};

// A damaged or unusable file is an error, which names it. The number of jobs changes no result.
Result<ReplayResult> replay_trace(const std::string& path, const ReplayOptions& options = {});
Result<ReplayResult> replay_trace(const TraceReader& trace, const ReplayOptions& options = {});

// A machine as it was at `frame`: a checkpoint, or the trace's origin.
Result<std::unique_ptr<Machine>> restore_machine(const TraceReader& trace, size_t frame);
// The same for a checkpoint, into a machine that was built from the trace.
Result<> load_checkpoint(const TraceReader& trace, size_t frame, Machine& machine);

// Restores frame `from` and verifies those after it, up to and including `to`. Stretches share
// nothing, so they may run side by side; `bus_events` counts this one's alone.
Result<ReplayResult> verify_stretch(const TraceReader& trace, size_t from, size_t to,
                                    const ReplayOptions& options = {});

}  // namespace hzlab
