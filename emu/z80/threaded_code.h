// The fast loop, as a template over what it reports. Each tap is instantiated in a file of its own.
//
// Every instruction has a label, and memory keeps for each address the label of the instruction
// there, so a dispatch is one indirect jump, prefixes included.
#pragma once

#include "emu/z80/bit_instructions.h"
#include "emu/z80/decoder.h"
#include "emu/z80/extended_instructions.h"
#include "emu/z80/fast_bus.h"
#include "emu/z80/fast_loop.h"
#include "emu/z80/fused_pairs.h"
#include "emu/z80/main_instructions.h"

namespace hzlab::z80 {

// Left to careful steps: whatever concerns ports, interrupts or R, and encodings nobody uses.
constexpr bool is_fast(Group group, unsigned opcode) {
  const unsigned z = opcode & 7;
  switch (group) {
    case Group::kMain:
      for (const unsigned slow :
           {kHalt, kBitPrefix, kIxPrefix, kExtendedPrefix, kIyPrefix, 0xD3U, 0xDBU, 0xF3U, 0xFBU}) {
        if (opcode == slow) return false;
      }
      return true;
    case Group::kBits: return true;
    case Group::kExtended:
      return (opcode >> 6 == 1 && (z == 2 || z == 3)) || (opcode >> 5 == 5 && z < 2) ||
             opcode == 0x44 || opcode == 0x67 || opcode == 0x6F;
    case Group::kIx:
    case Group::kIy: return uses_hl(opcode);
    default: return z == kMemory;
  }
}

template <Group kGroup, unsigned kOpcode, class Cpu>
HZLAB_INLINE void fetch_and_execute(Cpu& c) {
  constexpr bool kIx = kGroup == Group::kIx || kGroup == Group::kIxBits;
  constexpr Index kIndex = kIx ? Index::kIx : Index::kIy;
  constexpr unsigned kIndexPrefix = kIx ? kIxPrefix : kIyPrefix;
  const auto fetch_two = [&c](unsigned prefix, unsigned opcode) __attribute__((always_inline)) {
    c.bus.fetch(EventKind::kFetch, c.r.pc++, prefix);
    c.bus.fetch(EventKind::kPrefixedFetch, c.r.pc++, opcode);
  };
  if constexpr (kGroup == Group::kMain) {
    c.bus.fetch(EventKind::kFetch, c.r.pc++, kOpcode);
    // EXX and EX AF,AF' change registers that are not copies.
    if (!c.bus.refused()) execute_main<Index::kHl, kOpcode>(c);
  } else if constexpr (kGroup == Group::kBits) {
    fetch_two(kBitPrefix, kOpcode);
    execute_bits<kOpcode>(c);
  } else if constexpr (kGroup == Group::kExtended) {
    fetch_two(kExtendedPrefix, kOpcode);
    execute_extended<kOpcode>(c);
  } else if constexpr (kGroup == Group::kIx || kGroup == Group::kIy) {
    fetch_two(kIndexPrefix, kOpcode);
    execute_main<kIndex, kOpcode>(c);
  } else {
    fetch_two(kIndexPrefix, kBitPrefix);
    begin_indexed_bits<kIndex>(c);
    execute_indexed_bits<kOpcode>(c);
  }
}

// What the loop keeps in the host's registers.
template <class Tap>
struct FastState {
  unsigned a, f, bc, de, hl, sp;
  size_t pc;
  int64_t clock;
  Tap tap;
};

// Runs one instruction, and returns whether the loop may go on.
template <Group kGroup, unsigned kOpcode, class Tap>
HZLAB_INLINE bool attempt(FastState<Tap>& state, Memory::Window& window, FastExtras& extras) {
  FastRegisters r{state.a,   state.f,   state.bc, state.de,  state.hl,
                  extras.ix, extras.iy, state.sp, extras.wz, state.pc};
  FastBus<Tap> bus(window, extras, state.clock, state.tap);
  Operands<FastRegisters, FastBus<Tap>> cpu{r, bus};
  fetch_and_execute<kGroup, kOpcode>(cpu);
  if (bus.refused()) [[unlikely]]
    return false;
  state = {r.a, r.f, r.bc, r.de, r.hl, r.sp, r.pc};
  extras.ix = r.ix;
  extras.iy = r.iy;
  extras.wz = r.wz;
  bus.commit(state.clock, state.tap);
  return __builtin_expect(state.clock < 0, 1);
}

// clang-format off
#define HZLAB_ROW(X, group, n) \
  X(group, n##0) X(group, n##1) X(group, n##2) X(group, n##3) \
  X(group, n##4) X(group, n##5) X(group, n##6) X(group, n##7) \
  X(group, n##8) X(group, n##9) X(group, n##A) X(group, n##B) \
  X(group, n##C) X(group, n##D) X(group, n##E) X(group, n##F)
#define HZLAB_GROUP(X, group) \
  HZLAB_ROW(X, group, 0x0) HZLAB_ROW(X, group, 0x1) HZLAB_ROW(X, group, 0x2) \
  HZLAB_ROW(X, group, 0x3) HZLAB_ROW(X, group, 0x4) HZLAB_ROW(X, group, 0x5) \
  HZLAB_ROW(X, group, 0x6) HZLAB_ROW(X, group, 0x7) HZLAB_ROW(X, group, 0x8) \
  HZLAB_ROW(X, group, 0x9) HZLAB_ROW(X, group, 0xA) HZLAB_ROW(X, group, 0xB) \
  HZLAB_ROW(X, group, 0xC) HZLAB_ROW(X, group, 0xD) HZLAB_ROW(X, group, 0xE) \
  HZLAB_ROW(X, group, 0xF)
#define HZLAB_EACH_INSTRUCTION(X) \
  HZLAB_GROUP(X, kMain) HZLAB_GROUP(X, kBits) HZLAB_GROUP(X, kExtended) HZLAB_GROUP(X, kIx) \
  HZLAB_GROUP(X, kIy) HZLAB_GROUP(X, kIxBits) HZLAB_GROUP(X, kIyBits)

#define HZLAB_ADDRESS(group, opcode) is_fast(Group::group, opcode) ? &&group##opcode : &&leave,
#define HZLAB_HANDLER(group, opcode) \
  group##opcode: \
  if constexpr (is_fast(Group::group, opcode)) { \
    if (!attempt<Group::group, opcode>(state, window, extras)) goto leave; \
    goto *window.handlers[state.pc]; \
  }

#define HZLAB_PAIR_ADDRESS(first, second) kFuse ? &&pair##first##second : &&leave,
#define HZLAB_PAIR_HANDLER(first, second) \
  pair##first##second: \
  if constexpr (kFuse) { \
    if (!attempt<Group::kMain, first>(state, window, extras)) goto leave; \
    if (!attempt<Group::kMain, second>(state, window, extras)) goto leave; \
    goto *window.handlers[state.pc]; \
  }
// clang-format on

template <class Tap>
[[gnu::noinline]] Progress run_threaded_code(Registers& registers, Memory& memory, Cycle budget,
                                             Tap& tap) {
  // Where a tap has work to do, dispatch matters too little to be worth the code.
  constexpr bool kFuse = std::is_same_v<Tap, SilentTap>;
  static const void* const kHandlers[] = {HZLAB_EACH_INSTRUCTION(HZLAB_ADDRESS)
                                              HZLAB_EACH_PAIR(HZLAB_PAIR_ADDRESS)};
  Memory::Window& window = memory.window();
  if (window.undecoded != &&undecoded) {  // the handlers there are another tap's
    window.undecoded = &&undecoded;
    window.handlers.fill(window.undecoded);
  }

  const Registers& in = registers;
  const int64_t clock = -static_cast<int64_t>(budget << kClockShift);
  FastState<Tap> state{in.a, in.f, in.bc, in.de, in.hl, in.sp, in.pc, clock, tap};
  FastExtras extras{&registers, in.ix, in.iy, in.wz, 0, in.q != 0 ? kCountMask : kCountMask - 1};
  asm("" : "+m"(extras));  // or they would compete with `state` for the host's registers
  goto* window.handlers[state.pc];

undecoded:
  if (const void* handler = decode(memory, state.pc, kHandlers, kFuse)) goto* handler;
  goto leave;

  HZLAB_EACH_INSTRUCTION(HZLAB_HANDLER)
  HZLAB_EACH_PAIR(HZLAB_PAIR_HANDLER)

leave:
  const uint32_t instructions = state.clock & kCountMask;
  if (instructions == 0) return {};
  Registers& out = registers;
  out.a = state.a;
  out.f = state.f;
  out.bc = state.bc;
  out.de = state.de;
  out.hl = state.hl;
  out.ix = extras.ix;
  out.iy = extras.iy;
  out.sp = state.sp;
  out.wz = extras.wz;
  out.pc = state.pc;
  out.r = (out.r & 0x80) | ((out.r + instructions + extras.prefixes) & 0x7F);
  out.q = FastBus<Tap>(window, extras, state.clock, tap).q(state.f);
  out.after_ei = out.after_ld_air = false;
  tap = state.tap;
  return {budget + (state.clock >> kClockShift), instructions};
}

#undef HZLAB_ROW
#undef HZLAB_GROUP
#undef HZLAB_EACH_INSTRUCTION
#undef HZLAB_ADDRESS
#undef HZLAB_HANDLER
#undef HZLAB_PAIR_ADDRESS
#undef HZLAB_PAIR_HANDLER

}  // namespace hzlab::z80
