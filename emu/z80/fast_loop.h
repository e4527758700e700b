// The fast way to run the instruction set: threaded code over plain memory.
#pragma once

#include "emu/bus/event_log.h"
#include "emu/bus/memory.h"
#include "emu/z80/probe.h"
#include "emu/z80/registers.h"

namespace hzlab::z80 {

inline constexpr Cycle kMaxBudget = 1 << 17;

struct Progress {
  Cycle cycles = 0;
  uint64_t instructions = 0;
};

// Runs until `budget` T-states have passed, or up to an instruction that needs a careful step.
// The processor must not be halted or within a chain of prefixes.
Progress run_fast(Registers& registers, Memory& memory, Cycle budget);
Progress run_fast(Registers& registers, Memory& memory, Cycle budget, EventLog& log);
Progress run_fast(Registers& registers, Memory& memory, Cycle budget, Probe& probe);

}  // namespace hzlab::z80
