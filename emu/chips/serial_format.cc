#include "emu/chips/serial_format.h"

#include <bit>

namespace hzlab {

uint16_t SerialFormat::send(uint8_t data) const {
  const unsigned idle = ~0U << data_bits;
  const unsigned bits = data & ~idle;
  const bool odd_ones = std::popcount(bits) % 2 != 0;
  const bool low_parity_bit = parity != Parity::kNone && odd_ones == (parity == Parity::kOdd);
  return bits | (low_parity_bit ? idle << 1 : idle);
}

SerialFormat::Character SerialFormat::receive(uint16_t line) const {
  const auto data = static_cast<uint8_t>(line & ~(~0U << data_bits));
  const bool has_parity = parity != Parity::kNone;
  const unsigned wrong = (line ^ send(data)) >> data_bits;
  return {.data = data,
          .parity_error = has_parity && (wrong & 1) != 0,
          .framing_error = (wrong & (has_parity ? 2 : 1)) != 0};
}

}  // namespace hzlab
