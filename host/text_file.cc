#include "host/text_file.h"

#include <iconv.h>

#include <cstdint>
#include <optional>

#include "host/file.h"

namespace hzlab {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr char kEndOfFile = 0x1A;

std::optional<std::string> to_utf8(std::string_view text, const char* encoding) {
  constexpr size_t kMostGrowth = 3;
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string source(text);
  std::string utf8(text.size() * kMostGrowth, '\0');
  char* in = source.data();
  char* out = utf8.data();
  size_t in_left = source.size();
  size_t out_left = utf8.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  utf8.resize(utf8.size() - out_left);
  return utf8;
}

// Null for an encoding of single bytes.
const char* wide_encoding(std::string_view text) {
  if (text.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (text.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (text.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (text.starts_with("\xFE\xFF")) return "UTF-16BE";
  // With no mark, UTF-16 shows by the zero that goes with each ASCII character.
  size_t little = 0;
  size_t big = 0;
  for (size_t i = 0; i + 1 < text.size(); i += 2) {
    little += text[i] != 0 && text[i + 1] == 0 ? 1 : 0;
    big += text[i] == 0 && text[i + 1] != 0 ? 1 : 0;
  }
  if (little > text.size() / 4) return "UTF-16LE";
  if (big > text.size() / 4) return "UTF-16BE";
  return nullptr;
}

Result<std::string> any_to_utf8(std::string_view text) {
  if (const char* const encoding = wide_encoding(text)) {
    if (auto utf8 = to_utf8(text, encoding)) return std::move(*utf8);
    return fail("it is not valid {} text; save it as UTF-8", encoding);
  }
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  // The last has a character for the five bytes that Windows leaves out.
  for (const char* const encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto utf8 = to_utf8(text, encoding)) return std::move(*utf8);
  }
  return fail("its encoding is unknown; save it as UTF-8");
}

}  // namespace

Result<std::string> decode_text(ByteView bytes) {
  const std::string utf8 = HZLAB_TRY(any_to_utf8(as_text(bytes)));
  std::string_view rest = utf8;
  if (rest.starts_with(kUtf8Mark)) rest.remove_prefix(kUtf8Mark.size());
  while (rest.ends_with(kEndOfFile) || rest.ends_with('\0')) rest.remove_suffix(1);
  if (rest.find('\0') != std::string_view::npos || (rest.empty() && utf8.starts_with('\0'))) {
    return fail("it holds binary data, not text");
  }

  std::string text;
  for (size_t i = 0; i < rest.size(); ++i) {
    if (rest.substr(i).starts_with("\r\r\n")) ++i;  // a CRLF file converted twice
    if (rest.substr(i).starts_with("\r\n")) ++i;
    text += rest[i] == '\r' ? '\n' : rest[i];
  }
  return text;
}

Result<std::string> read_text_file(const std::string& path, size_t limit) {
  Result<std::string> text = decode_text(HZLAB_TRY(read_file(path, limit)));
  if (!text) return fail("{}: {}", display_path(path), text.error().message);
  return text;
}

}  // namespace hzlab
