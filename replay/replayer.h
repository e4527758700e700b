// Runs a trace again and holds the machine to all that it records.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "replay/divergence.h"
#include "replay/session.h"

namespace hzlab {

class TraceReader;

// The callbacks may be empty. They are called once a chunk, on the caller's thread.
struct ReplayOptions {
  bool stepwise = false;
  std::function<void(std::string_view bytes)> on_console;  // all eight bits of each
  std::function<void(Cycle done, Cycle total)> on_progress;
};

struct ReplayResult {
  RunStats stats;           // as far as the replay got
  bool incomplete = false;  // the recorder did not finish, or the file was cut short
  std::optional<Divergence> divergence;
};

// A damaged or unusable file is an error, which names it.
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
