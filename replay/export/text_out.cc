#include "replay/export/text_out.h"

#include <array>
#include <charconv>
#include <limits>

namespace hzlab {

TextOut& TextOut::padded(std::string_view text, size_t width) {
  buffer_ += text;
  if (text.size() < width) buffer_.append(width - text.size(), ' ');
  return *this;
}

TextOut& TextOut::decimal(uint64_t value, size_t width) {
  std::array<char, std::numeric_limits<uint64_t>::digits10 + 1> digits{};
  const size_t size = std::to_chars(digits.begin(), digits.end(), value).ptr - digits.begin();
  if (size < width) buffer_.append(width - size, ' ');
  return add({digits.data(), size});
}

TextOut& TextOut::hex(uint32_t value, int digits) {
  while (digits-- > 0) buffer_ += "0123456789ABCDEF"[value >> (4 * digits) & 0xF];
  return *this;
}

TextOut& TextOut::json_string(std::string_view text) {
  add('"');
  for (const unsigned char c : text) {
    if (c < ' ' || c > '~') {
      add("\\u").hex(c, 4);
      continue;
    }
    if (c == '"' || c == '\\') add('\\');
    add(static_cast<char>(c));
  }
  return add('"');
}

Result<> TextOut::flush() {
  Result<> written = sink_(buffer_);
  buffer_.clear();
  return written;
}

}  // namespace hzlab
