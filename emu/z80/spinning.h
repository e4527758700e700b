#pragma once

#include "emu/bus/memory.h"
#include "emu/z80/registers.h"

namespace hzlab::z80 {

// Whether the processor is in a short loop that changes nothing and touches only plain memory.
// It finds out by running ahead on a copy of the registers, with writes held aside.
bool is_spinning(const Registers& registers, const Memory& memory);

}  // namespace hzlab::z80
