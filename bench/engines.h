// The emulators that are timed, each running a workload to its HALT.
#pragma once

#include <string>

#include "bench/workloads/workload.h"
#include "emu/bus/time.h"

namespace hzlab {

// What a workload does, whoever runs it.
struct Work {
  Cycle cycles = 0;
  uint64_t instructions = 0;
  std::string printed;
};

struct Timing {
  double seconds = 0;  // wall clock, less building the machine
  uint64_t bus_events = 0;
  uint64_t trace_bytes = 0;
};

// An untimed run on libz80ex. Timed runs then need watch only the clock, and fail if they do not
// halt at the same cycle with the same text.
Result<Work> survey(const Workload& workload);

// On flat memory, with no devices.
Result<Timing> time_libz80ex(const Workload& workload, const Work& work);

// On the whole `horizon` machine, through a Session. With a path, every bus event is recorded, and
// the time includes completing the trace.
Result<Timing> time_horizon(const Workload& workload, const Work& work,
                            const std::string& trace_path = "");

}  // namespace hzlab
