#pragma once

#include <numeric>

#include "emu/bus/time.h"

namespace hzlab {

// The period of a clock that need not divide the processor's: `pulses` of it take `cycles`
// T-states. No pulses means that it is stopped.
struct Period {
  Cycle cycles = 0;
  uint64_t pulses = 0;

  static constexpr Period of(uint64_t hertz, uint64_t processor_hertz) {
    const uint64_t common = std::gcd(hertz, processor_hertz);
    return {processor_hertz / common, hertz / common};
  }

  constexpr bool running() const { return pulses != 0 && cycles != 0; }
  // The pulses in the first `time` T-states, and the least time that holds `count` of them.
  constexpr uint64_t pulses_in(Cycle time) const {
    return time / cycles * pulses + time % cycles * pulses / cycles;
  }
  constexpr Cycle time_of(uint64_t count) const {
    return count / pulses * cycles + (count % pulses * cycles + pulses - 1) / pulses;
  }

  bool operator==(const Period&) const = default;
};

}  // namespace hzlab
