// What the suites share: a timed run's figures, and how they become Google Benchmark's counters.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "emu/base/result.h"
#include "replay/session.h"

namespace hzlab {

struct Timing {
  double seconds = 0;  // wall clock, less building the machine
  RunStats stats;
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// A path for a trace, which is deleted with this.
class ScratchTrace {
 public:
  ScratchTrace();
  ~ScratchTrace();
  ScratchTrace(const ScratchTrace&) = delete;
  ScratchTrace& operator=(const ScratchTrace&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// It reports whichever of MHz, instructions, events, trace_bytes and bytes_an_event it has.
void register_timed(const std::string& name, std::function<Result<Timing>()> run);

}  // namespace hzlab
