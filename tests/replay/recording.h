// Runs to record, and a way to doctor their traces.
#pragma once

#include <functional>

#include "replay/replayer.h"
#include "replay/trace/reader.h"
#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {

inline constexpr uint16_t kGuestStart = 0x100;
inline constexpr uint16_t kGuestCounter = 0x8000;

Setup bare_horizon();

// Starts a guest that counts in memory and prints a letter every 200,000 cycles or so.
void start_counting_guest(Session& session);

// Runs on through stops, at most `slice` cycles at a time, and gives the console's output.
std::string run_sliced(Session& session, Cycle until, Cycle slice = kNever);

// The counting guest, with a poke at its counter after 1,000,000 cycles.
RunStats record_counting(const SessionOptions& options, Cycle until, Cycle slice = kNever);

// Copies a trace, with valid checks, letting the callbacks change what they are shown.
void rewrite_trace(const std::string& from, const std::string& to,
                   const std::function<void(Chunk&)>& edit_chunk,
                   const std::function<void(Checkpoint&)>& edit_checkpoint = {});

// Fails the test on a divergence.
ReplayResult replay_cleanly(const std::string& path, const ReplayOptions& options = {});

}  // namespace hzlab
