// Everything on a processor's bus except plain memory.
//
// Nothing ticks. A device works out its state from the cycle it is given, which never goes back,
// and the result must not depend on how often it is asked.
#pragma once

#include <cstdint>

#include "emu/bus/time.h"

namespace hzlab {

inline constexpr uint8_t kOpenBus = 0xFF;

struct Reply {
  uint8_t data = kOpenBus;
  Cycle wait = 0;  // wait states
  // A promise that lets polling loops be skipped: this read changed nothing, and repeating it at
  // any cycle before this one would give the same reply and change nothing. Zero promises nothing.
  Cycle stable_until = 0;
  bool polls_keyboard = false;  // it asked whether the console has a character
};

struct Signals {
  bool interrupt = false;
  bool nmi = false;  // a level; the processor finds the edge
  // The next cycle at which, left alone, a line above changes or a byte is output.
  Cycle deadline = kNever;
};

// `at` is the T-state at which the bus cycle starts.
class Devices {
 public:
  virtual ~Devices() = default;

  // Brings every device up to `now`. It is called at an instruction boundary: after any access
  // that made no promise, at the deadline, and at both ends of a run.
  virtual Signals catch_up(Cycle now) = 0;

  // Memory cycles that Memory does not serve itself. Writes return their wait states.
  virtual Reply read(uint16_t address, Cycle at, bool opcode_fetch) = 0;
  virtual Cycle write(uint16_t address, uint8_t data, Cycle at) = 0;

  virtual Reply in(uint16_t port, Cycle at) = 0;
  virtual Cycle out(uint16_t port, uint8_t data, Cycle at) = 0;

  // The byte on the bus during an interrupt acknowledge.
  virtual uint8_t acknowledge(Cycle at) = 0;
  // The processor has executed RETI, which Z80-family chips watch for.
  virtual void return_from_interrupt(Cycle /*at*/) {}
};

}  // namespace hzlab
