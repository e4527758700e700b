// The NMOS Z80's arithmetic. Each function takes bytes or words, and gives a result and all of F.
#pragma once

#include "emu/z80/flags.h"

// The fast loop is one function with the machine's registers in the host's: nothing may be called.
#define HZLAB_INLINE [[gnu::always_inline]] inline

namespace hzlab::z80::alu {

struct Outcome {
  unsigned value;
  unsigned flags;
};

HZLAB_INLINE Outcome add(unsigned a, unsigned b, unsigned carry) {
  const unsigned sum = a + b + carry;
  return {sum & 0xFF, unsigned{kFlags.sign_zero[sum & 0xFF]} | kFlags.carries[a ^ b ^ sum]};
}

HZLAB_INLINE Outcome subtract(unsigned a, unsigned b, unsigned carry) {
  const unsigned difference = (a - b - carry) & 0x1FF;
  return {difference & 0xFF,
          kFlags.sign_zero[difference & 0xFF] | kFlags.carries[a ^ b ^ difference] | kN};
}

// Bits 5-3 of the opcode.
enum Operation : unsigned { kAdd, kAdc, kSub, kSbc, kAnd, kXor, kOr, kCp };

template <unsigned kOperation>
HZLAB_INLINE Outcome accumulate(unsigned a, unsigned b, unsigned f) {
  switch (kOperation) {
    case kAdd: return add(a, b, 0);
    case kAdc: return add(a, b, f & kC);
    case kSub: return subtract(a, b, 0);
    case kSbc: return subtract(a, b, f & kC);
    case kAnd: return {a & b, kFlags.parity[a & b] | kH};
    case kXor: return {a ^ b, kFlags.parity[a ^ b]};
    case kOr: return {a | b, kFlags.parity[a | b]};
    default: return {a, (subtract(a, b, 0).flags & ~kXY) | (b & kXY)};
  }
}

HZLAB_INLINE Outcome increment(unsigned n, unsigned f) {
  const unsigned value = (n + 1) & 0xFF;
  return {value, kFlags.increment[value] | (f & kC)};
}

HZLAB_INLINE Outcome decrement(unsigned n, unsigned f) {
  const unsigned value = (n - 1) & 0xFF;
  return {value, kFlags.decrement[value] | (f & kC)};
}

enum Shift : unsigned { kRlc, kRrc, kRl, kRr, kSla, kSra, kSll, kSrl };

// Its flags are the carry alone.
template <unsigned kShift>
HZLAB_INLINE Outcome shift_bits(unsigned n, unsigned f) {
  constexpr bool kLeft = kShift % 2 == 0;
  const unsigned out = kLeft ? n >> 7 : n & 1;
  unsigned in = 0;
  if (kShift == kRlc || kShift == kRrc) in = out;
  if (kShift == kRl || kShift == kRr) in = f & kC;
  if (kShift == kSra) in = n >> 7;
  if (kShift == kSll) in = 1;
  return {kLeft ? (n << 1 | in) & 0xFF : n >> 1 | in << 7, out};
}

template <unsigned kShift>
HZLAB_INLINE Outcome shift(unsigned n, unsigned f) {
  const auto [value, carry] = shift_bits<kShift>(n, f);
  return {value, kFlags.parity[value] | carry};
}

// RLCA, RRCA, RLA and RRA.
template <unsigned kShift>
HZLAB_INLINE Outcome rotate_accumulator(unsigned a, unsigned f) {
  const auto [value, carry] = shift_bits<kShift>(a, f);
  return {value, (f & kSZP) | (value & kXY) | carry};
}

HZLAB_INLINE unsigned test_bit(unsigned masked, unsigned xy_source, unsigned f) {
  return (kFlags.parity[masked] & kSZP) | kH | (xy_source & kXY) | (f & kC);
}

HZLAB_INLINE Outcome decimal_adjust(unsigned a, unsigned f) {
  const unsigned index = decimal_index(a, f);
  return {kFlags.decimal_value[index], kFlags.decimal_flags[index]};
}

HZLAB_INLINE Outcome add_words(unsigned a, unsigned b, unsigned f) {
  const unsigned sum = a + b;
  return {sum & 0xFFFF, (f & kSZP) | (sum >> 8 & kXY) | ((a ^ b ^ sum) >> 8 & kH) | sum >> 16};
}

// ADC HL and SBC HL.
template <bool kSubtract>
HZLAB_INLINE Outcome carry_words(unsigned a, unsigned b, unsigned f) {
  const unsigned wide = (kSubtract ? a - b - (f & kC) : a + b + (f & kC)) & 0x1FFFF;
  const unsigned value = wide & 0xFFFF;
  return {value, (value >> 8 & (kS | kXY)) | (value == 0 ? kZ : 0) |
                     kFlags.carries[(a ^ b ^ wide) >> 8] | (kSubtract ? kN : 0)};
}

// LDI and CPI leave bits 1 and 3 of a hidden sum in Y and X.
HZLAB_INLINE unsigned block_xy(unsigned sum) { return (sum & kX) | (sum << 4 & kY); }

// INI and OUTI. `addend` is C, stepped, or L.
HZLAB_INLINE unsigned block_io(unsigned data, unsigned addend, unsigned b) {
  const unsigned sum = data + addend;
  return kFlags.sign_zero[b] | (data >> 6 & kN) | (sum > 0xFF ? kH | kC : 0) |
         (kFlags.parity[(sum & 7) ^ b] & kPV);
}

// When INIR or OTIR repeats, B goes through the ALU once more and changes H and P/V.
HZLAB_INLINE unsigned block_io_repeat(unsigned f, unsigned b) {
  unsigned stepped = b;
  if (f & kC) stepped = f & kN ? b - 1 : b + 1;
  return ((f & ~kH) | ((b ^ stepped) & kH)) ^ (~kFlags.parity[stepped & 7] & kPV);
}

}  // namespace hzlab::z80::alu
