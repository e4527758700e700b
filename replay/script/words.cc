#include "replay/script/words.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "emu/base/text.h"

namespace hzlab {
namespace {

// The third is the no-break space that text copied from a web page has.
constexpr std::array<std::string_view, 7> kSpaces = {" ", "\t", "\xC2\xA0", "\r", "\n", "\f", "\v"};
constexpr std::array<std::string_view, 4> kWrongQuotes = {"'", "\u201C", "\u201E", "\u2018"};
constexpr uint8_t kLastAscii = 0x7F;

size_t space_at_start(std::string_view text) {
  for (const std::string_view space : kSpaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

// Keeps a message short, whatever was given as a script.
std::string excerpt(std::string_view text) {
  constexpr size_t kLongest = 40;
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  return escape(text.substr(0, kLongest)) + (text.size() > kLongest ? "..." : "");
}

bool is_hex_digit(char c) { return std::isxdigit(static_cast<uint8_t>(c)) != 0; }

// Takes what follows a backslash from `rest`, which is not empty.
Result<char> take_escape(std::string_view& rest) {
  const char letter = rest.front();
  rest.remove_prefix(1);
  switch (letter) {
    case 'r': return '\r';
    case 'n': return '\n';
    case 't': return '\t';
    case '\\':
    case '"': return letter;
    case 'x':
    case 'X': {
      if (rest.size() < 2 || !is_hex_digit(rest[0]) || !is_hex_digit(rest[1])) {
        return fail("\\x needs two hexadecimal digits, as in \\x03");
      }
      const uint32_t value = HZLAB_TRY(parse_hex(rest.substr(0, 2), UINT8_MAX));
      rest.remove_prefix(2);
      return static_cast<char>(value);
    }
    default:
      return fail(R"(unknown escape \{}; use \r, \n, \t, \\, \" or \xNN)", escape({&letter, 1}));
  }
}

}  // namespace

void Words::skip_space() {
  while (const size_t size = space_at_start(rest_)) rest_.remove_prefix(size);
}

Result<std::string_view> Words::word(std::string_view what) {
  constexpr size_t kLongestWord = 255;
  if (empty()) return fail("{} is missing", what);
  size_t size = 1;
  while (size < rest_.size() && rest_[size] != '#' && rest_[size] != '"' &&
         space_at_start(rest_.substr(size)) == 0) {
    ++size;
  }
  if (size > kLongestWord) return fail("'{}' is not {}", excerpt(rest_), what);
  const std::string_view found = rest_.substr(0, size);
  rest_.remove_prefix(size);
  skip_space();
  return found;
}

Result<std::string> Words::keyword(std::string_view what) {
  return to_lower(HZLAB_TRY(word(what)));
}

Result<std::string_view> Words::quoted() {
  if (std::any_of(kWrongQuotes.begin(), kWrongQuotes.end(),
                  [&](std::string_view quote) { return rest_.starts_with(quote); })) {
    return fail("text goes in straight double quotes (\"), not single or curly ones");
  }
  if (empty()) return fail("text in double quotes is missing");
  if (rest_.front() != '"') return fail("'{}' must be in double quotes", excerpt(rest_));
  size_t close = 1;
  while (close < rest_.size() && rest_[close] != '"') close += rest_[close] == '\\' ? 2 : 1;
  if (close >= rest_.size()) return fail("the closing quote is missing");
  const std::string_view inside = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  skip_space();
  return inside;
}

Result<std::string> Words::text() {
  std::string_view inside = HZLAB_TRY(quoted());
  std::string decoded;
  while (!inside.empty()) {
    const char c = inside.front();
    inside.remove_prefix(1);
    if (static_cast<uint8_t>(c) > kLastAscii) {
      return fail("the console knows only ASCII; write any other byte as \\xNN");
    }
    decoded += c == '\\' ? HZLAB_TRY(take_escape(inside)) : c;
  }
  return decoded;
}

Result<std::string> Words::path() {
  if (!rest_.starts_with('"')) return std::string(HZLAB_TRY(word("a file name")));
  const std::string_view inside = HZLAB_TRY(quoted());
  std::string decoded;
  for (size_t i = 0; i < inside.size(); ++i) {
    if (inside[i] == '\\' && (inside[i + 1] == '\\' || inside[i + 1] == '"')) ++i;
    decoded += inside[i];
  }
  if (decoded.empty()) return fail("a file name is missing");
  return decoded;
}

Result<> Words::end() const {
  if (empty()) return {};
  return fail("unexpected '{}' after the statement", excerpt(rest_));
}

}  // namespace hzlab
