// The framing of an asynchronous character, and what a receiver makes of another framing.
#pragma once

#include <cstdint>

namespace hzlab {

struct SerialFormat {
  enum class Parity : uint8_t { kNone, kOdd, kEven };

  struct Character {
    uint8_t data = 0;
    bool parity_error = false;
    bool framing_error = false;
  };

  int data_bits = 8;
  Parity parity = Parity::kNone;

  // The levels of the line after the start bit, from bit 0 on. It idles high.
  uint16_t send(uint8_t data) const;
  Character receive(uint16_t line) const;
};

}  // namespace hzlab
