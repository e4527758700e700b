#include "emu/z80/threaded_code.h"

namespace hzlab::z80 {

Progress run_fast(Registers& registers, Memory& memory, Cycle budget) {
  SilentTap tap;
  return run_threaded_code(registers, memory, budget, tap);
}

}  // namespace hzlab::z80
