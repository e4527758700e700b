// The CB instructions: shifts, BIT, RES and SET.
#pragma once

#include "emu/z80/operands.h"

namespace hzlab::z80 {
namespace bit_group {

template <unsigned kOpcode>
inline constexpr bool kIsTest = Fields<kOpcode>::x == 1;

// BIT copies X and Y from `xy_source`, and leaves the value as it was.
template <unsigned kOpcode, class Cpu>
HZLAB_INLINE unsigned operate(Cpu& c, unsigned value, unsigned xy_source) {
  using Op = Fields<kOpcode>;
  constexpr unsigned kMask = 1U << Op::y;
  if constexpr (Op::x == 0) return c.keep_flags(alu::shift<Op::y>(value, c.r.f));
  if constexpr (Op::x == 2) return value & ~kMask;
  if constexpr (Op::x == 3) return value | kMask;
  c.set_flags(alu::test_bit(value & kMask, xy_source, c.r.f));
  return value;
}

template <unsigned kOpcode, class Cpu>
HZLAB_INLINE unsigned operate_on_memory(Cpu& c, unsigned address) {
  const unsigned value = operate<kOpcode>(c, c.bus.read(address), c.r.wz >> 8);
  c.bus.idle(1);
  if constexpr (!kIsTest<kOpcode>) c.bus.write(address, value);
  return value;
}

}  // namespace bit_group

template <unsigned kOpcode, class Cpu>
HZLAB_INLINE void execute_bits(Cpu& c) {
  constexpr unsigned kField = Fields<kOpcode>::z;
  if constexpr (kField == kMemory) {
    bit_group::operate_on_memory<kOpcode>(c, c.r.hl);
  } else {
    const unsigned value = c.template get<kField>();
    c.template set<kField>(bit_group::operate<kOpcode>(c, value, value));
  }
}

// After DD CB or FD CB: leaves the operand's address in WZ, and returns the last opcode, which is
// read like an operand.
template <Index kIndex, class Cpu>
HZLAB_INLINE unsigned begin_indexed_bits(Cpu& c) {
  c.r.wz = displace(c.template pair<kHl, kIndex>(), c.next_byte());
  const unsigned opcode = c.next_byte();
  c.bus.idle(2);
  return opcode;
}

// The undocumented forms also copy the result to a register.
template <unsigned kOpcode, class Cpu>
HZLAB_INLINE void execute_indexed_bits(Cpu& c) {
  constexpr unsigned kField = Fields<kOpcode>::z;
  [[maybe_unused]] const unsigned value = bit_group::operate_on_memory<kOpcode>(c, c.r.wz);
  if constexpr (kField != kMemory && !bit_group::kIsTest<kOpcode>) c.template set<kField>(value);
}

}  // namespace hzlab::z80
