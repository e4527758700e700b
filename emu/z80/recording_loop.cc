#include "emu/z80/threaded_code.h"

namespace hzlab::z80 {
namespace {

struct RecordingTap : SilentTap {
  Record* next;

  HZLAB_INLINE bool event(EventKind kind, unsigned address, unsigned data, unsigned length) {
    *next++ = record::make(kind, address, data, length);
    return true;
  }
  HZLAB_INLINE void idle(unsigned length) { next[-1] += length << record::kLengthShift; }
};

}  // namespace

Progress run_fast(Registers& registers, Memory& memory, Cycle budget, EventLog& log) {
  constexpr Cycle kShortestBusCycle = 3;
  constexpr size_t kMostEventsInAnInstruction = 8;
  RecordingTap tap{{}, log.open(budget / kShortestBusCycle + kMostEventsInAnInstruction)};
  const Progress progress = run_threaded_code(registers, memory, budget, tap);
  log.close(tap.next);
  return progress;
}

}  // namespace hzlab::z80
