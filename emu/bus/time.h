#pragma once

#include <cstdint>

namespace hzlab {

// T-states since power-on, or a span of them.
using Cycle = uint64_t;

// Later than any run, with room to add a delay without overflow.
inline constexpr Cycle kNever = Cycle{1} << 62;

// Every machine's main processor runs at 4 MHz, and inputs and outputs are stamped by its clock.
inline constexpr Cycle kMicrosecond = 4;
inline constexpr Cycle kMillisecond = 1000 * kMicrosecond;
inline constexpr Cycle kSecond = 1000 * kMillisecond;

}  // namespace hzlab
