// Numbers as users write them, and foreign text made safe to show.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "emu/base/result.h"

namespace hzlab {

// An address or byte: E800, 0xE800 and E800H alike.
Result<uint32_t> parse_hex(std::string_view text, uint32_t max);

// A decimal count; `_` and `,` may group its digits in threes.
Result<uint64_t> parse_count(std::string_view text, uint64_t max = UINT64_MAX);

// 1,234,567
std::string grouped(uint64_t count);

// Printable ASCII only, with the escapes of a script's strings: \r \n \\ \" \xNN.
std::string escape(std::string_view text);

std::string to_lower(std::string_view text);

}  // namespace hzlab
