// Subroutine calls: which are under way, and where they began and will end.
//
// A Z80 has no frame pointer, and a word on the stack may only look like a return address. So a
// frame is a word above SP whose last writer was a call or an interrupt, as the bus events show.
#pragma once

#include "replay/debug/steps.h"

namespace hzlab::debug {

// The steps that made the frames on the present stack, innermost first.
Result<std::vector<Step>> find_frames(History& history, size_t most);

// Each gives where the current processor should go, or nothing if that is outside the trace.

// One instruction on or back, counting as part of it a call, a repetition and any interrupt.
Result<std::optional<Moment>> step_over(History& history, Direction direction);
// To just after the innermost frame is left, or just before it was made.
Result<std::optional<Moment>> step_out(History& history, Direction direction);

}  // namespace hzlab::debug
