// The lines that several of the debugger's commands print.
#pragma once

#include "cli/debug/expression.h"

namespace hzlab::debug {

// "0A12 <put_char+3>"
std::string address_text(const Context& context, uint16_t address);

// Its address, bytes and text. `location` moves on to the next instruction.
std::string instruction_text(const Context& context, Location& location);

// The cycle, and the instruction that runs next.
void show_place(Context& context);
// Why a move ended, and then the place.
void show_stop(Context& context, const Stop& stop);

}  // namespace hzlab::debug
