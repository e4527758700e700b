// The instructions that a processor executed, pieced together from its bus events.
#pragma once

#include <array>

#include "replay/debug/history.h"

namespace hzlab::debug {

// An instruction, or the taking of an interrupt. Time spent halted is no step.
struct Step {
  // A call or return that is not taken, and the last turn of a block instruction, are kPlain.
  enum class Kind : uint8_t { kPlain, kCall, kInterrupt, kReturn, kRepeat };

  Kind kind = Kind::kPlain;
  Moment start;
  uint16_t pc = 0;
  uint16_t next_pc = 0;
  // The addresses of its data, in order.
  uint8_t read_count = 0;
  uint8_t write_count = 0;
  std::array<uint16_t, 2> reads{};
  std::array<uint16_t, 2> writes{};
  uint16_t written = 0;  // if it pushed a word

  // Whether it pushed a return address, which is then `written`.
  bool enters() const { return kind == Kind::kCall || kind == Kind::kInterrupt; }
  // Where on the stack the return address is, if it enters or returns.
  uint16_t slot() const { return enters() ? writes[1] : reads[0]; }
};

enum class Loops : uint8_t {
  kWhole,
  kEndsOnly,  // leaves out the middle of a loop that changes nothing, where no search can end
};

// The steps that start in the stretch. Call it only while `history` is reading the slice.
void for_each_step(const History& history, const Slice& slice, uint8_t cpu, const Stretch& stretch,
                   Loops loops, const std::function<void(const Step&)>& visit);

// The nearest of the current processor's steps that passes. Only going forwards may `test` have a
// memory: it then sees the steps in order, and none after the one that passes.
Result<std::optional<Step>> find_step(History& history, Direction direction, const Stretch& stretch,
                                      const std::function<bool(const Step&)>& test);

// The start of the step that is `count` from here, if the trace has so many.
Result<std::optional<Moment>> count_steps(History& history, Direction direction, uint64_t count);

}  // namespace hzlab::debug
