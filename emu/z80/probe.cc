#include "emu/z80/probe.h"

namespace hzlab {

void Probe::inspect(const BusEvent& event, uint16_t pc, const Memory& memory) {
  uint8_t& marks = state.marks[event.address];
  if (is_memory_write(event.kind)) {
    if (marks & kReadOnly && !state.bad_write) {
      state.bad_write = {kReadOnly, event.cycle, event.address, pc};
    }
    // DOS copies all of memory onto itself, to set its parity. That loads nothing.
    if (event.address != state.last_read || event.data != power_on_memory[event.address]) {
      marks &= ~kUnloaded;
    }
    return;
  }
  // ROM needs no loading, and a poke loads a byte with no bus cycle.
  const bool unloaded = marks & kUnloaded && memory.plain(event.address, true) &&
                        event.data == power_on_memory[event.address];
  if ((marks & kForbidden || unloaded) && !state.bad_fetch) {
    state.bad_fetch = {marks & kForbidden ? kForbidden : kUnloaded, event.cycle, event.address,
                       state.last_jump};
  }
  marks &= kReadOnly;
  notice(event.kind, event.address, event.data);
}

}  // namespace hzlab
