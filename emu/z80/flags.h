// The bits of F, and tables of the flags that depend on a result alone.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace hzlab::z80 {

inline constexpr unsigned kC = 0x01;
inline constexpr unsigned kN = 0x02;
inline constexpr unsigned kPV = 0x04;
inline constexpr unsigned kX = 0x08;  // undocumented, like kY: mostly a copy of the result's bit
inline constexpr unsigned kH = 0x10;
inline constexpr unsigned kY = 0x20;
inline constexpr unsigned kZ = 0x40;
inline constexpr unsigned kS = 0x80;
inline constexpr unsigned kXY = kX | kY;
inline constexpr unsigned kSZP = kS | kZ | kPV;

// DAA depends on A, H, N and C. Worked out, it would be branches that no predictor can learn.
constexpr unsigned decimal_index(unsigned a, unsigned f) { return (f & (kH | kN | kC)) << 8 | a; }

struct FlagTables {
  std::array<uint8_t, 256> sign_zero{};  // S, Z, X and Y
  std::array<uint8_t, 256> parity{};     // the same, and P
  std::array<uint8_t, 256> increment{};  // all but C, by the result of INC
  std::array<uint8_t, 256> decrement{};
  // H, V and C, by the carries into bits 0 to 8: the operands and the result, exclusive-ored.
  std::array<uint8_t, 512> carries{};
  std::array<uint8_t, decimal_index(0xFF, 0xFF) + 1> decimal_value{};
  std::array<uint8_t, decimal_index(0xFF, 0xFF) + 1> decimal_flags{};
};

inline constexpr FlagTables kFlags = [] {
  FlagTables t;
  for (unsigned n = 0; n < 256; ++n) {
    const unsigned flags = (n & (kS | kXY)) | (n == 0 ? kZ : 0);
    t.sign_zero[n] = flags;
    t.parity[n] = flags | (std::popcount(n) % 2 == 0 ? kPV : 0);
    t.increment[n] = flags | (n % 16 == 0 ? kH : 0) | (n == 0x80 ? kPV : 0);
    t.decrement[n] = flags | kN | (n % 16 == 15 ? kH : 0) | (n == 0x7F ? kPV : 0);
  }
  for (unsigned n = 0; n < 512; ++n) {
    t.carries[n] = (n & kH) | ((n >> 7 ^ n >> 8) & 1 ? kPV : 0) | n >> 8;
  }
  for (unsigned index = 0; index < t.decimal_value.size(); ++index) {
    const unsigned a = index & 0xFF;
    const unsigned f = index >> 8;
    const bool carry = f & kC || a > 0x99;
    const unsigned correction = (f & kH || (a & 0xF) > 9 ? 0x06 : 0) | (carry ? 0x60 : 0);
    const unsigned value = (f & kN ? a - correction : a + correction) & 0xFF;
    t.decimal_value[index] = value;
    t.decimal_flags[index] = t.parity[value] | ((a ^ value) & kH) | (f & kN) | (carry ? kC : 0);
  }
  return t;
}();

}  // namespace hzlab::z80
