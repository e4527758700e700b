// Values as they are typed: sums of hexadecimal numbers, symbols, registers and bytes of memory.
#pragma once

#include "cli/debug/context.h"

namespace hzlab::debug {

struct NamedRegister {
  std::string_view name;
  uint16_t value = 0;
};

// Pairs and their halves.
std::vector<NamedRegister> named_registers(const Registers& registers);

// "buffer+10", "$hl", "(ix+2)". `data` is what $data means, if anything.
Result<uint16_t> evaluate(const Context& context, std::string_view text,
                          std::optional<uint8_t> data = std::nullopt);

// Two values with one of == != < <= > >= between them, or one that must not be zero.
Result<bool> holds(const Context& context, std::string_view text, std::optional<uint8_t> data);

// An address, which may be in a bank that is not switched in: "ADDRESS" or "BANK:ADDRESS".
struct Location {
  uint16_t address = 0;
  std::optional<size_t> bank;  // indexes Machine::banks()

  // As it would be typed.
  std::string text() const;
};
Result<Location> parse_location(const Context& context, std::string_view text);
// Nothing if the bank has no such address.
std::optional<uint8_t> peek(const Context& context, const Location& location, unsigned offset = 0);

}  // namespace hzlab::debug
