#include "emu/z80/probe.h"
#include "emu/z80/threaded_code.h"

namespace hzlab::z80 {
namespace {

struct ProbingTap : SilentTap {
  Probe* probe;

  HZLAB_INLINE bool event(EventKind kind, unsigned address, unsigned data, unsigned /*length*/) {
    return !probe->notice(kind, address, data);
  }
  HZLAB_INLINE void compared(unsigned left, unsigned right) { probe->compared(left, right); }
};

}  // namespace

Progress run_fast(Registers& registers, Memory& memory, Cycle budget, Probe& probe) {
  ProbingTap tap{{}, &probe};
  return run_threaded_code(registers, memory, budget, tap);
}

}  // namespace hzlab::z80
