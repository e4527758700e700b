#include "emu/base/text.h"

#include <charconv>

namespace hzlab {
namespace {

std::errc parse_whole(std::string_view digits, int base, uint64_t& value) {
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  return stop == end ? error : std::errc::invalid_argument;
}

}  // namespace

Result<uint32_t> parse_hex(std::string_view text, uint32_t max) {
  std::string digits = to_lower(text);
  if (digits.starts_with("0x")) {
    digits.erase(0, 2);
  } else if (digits.ends_with('h')) {
    digits.pop_back();
  }
  uint64_t value = 0;
  if (parse_whole(digits, 16, value) != std::errc{} || value > max) {
    return fail("'{}' is not a hexadecimal number from 0 to {:X}", escape(text), max);
  }
  return static_cast<uint32_t>(value);
}

Result<uint64_t> parse_count(std::string_view text, uint64_t max) {
  std::string digits;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool groups = (text[i] == '_' || text[i] == ',') && i > 0 && (text.size() - i) % 4 == 0;
    if (!groups) digits += text[i];
  }
  uint64_t value = 0;
  const std::errc error = parse_whole(digits, 10, value);
  if (error == std::errc::invalid_argument) {
    return fail("'{}' is not a whole decimal number", escape(text));
  }
  if (error != std::errc{} || value > max) return fail("{} is above the limit of {}", text, max);
  return value;
}

std::string grouped(uint64_t count) {
  if (count < 1000) return std::to_string(count);
  return fmt::format("{},{:03}", grouped(count / 1000), count % 1000);
}

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '\r': escaped += "\\r"; break;
      case '\n': escaped += "\\n"; break;
      case '\\': escaped += "\\\\"; break;
      case '"': escaped += "\\\""; break;
      default:
        if (c >= ' ' && c <= '~') {
          escaped += c;
        } else {
          escaped += fmt::format("\\x{:02X}", static_cast<uint8_t>(c));
        }
    }
  }
  return escaped;
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace hzlab
