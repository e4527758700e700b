// Text files as people save them.
#pragma once

#include <string>

#include "emu/base/bytes.h"
#include "emu/base/result.h"

namespace hzlab {

inline constexpr size_t kTextFileLimit = size_t{16} << 20;

// Gives UTF-8 with LF line ends. Takes UTF-8 or UTF-16, with or without a byte-order mark, and
// reads anything else as Windows-1252. Lines may end in LF, CRLF or CR, and CP/M's and DOS's
// end-of-file mark (1AH) is dropped. Binary data is refused.
Result<std::string> decode_text(ByteView bytes);

Result<std::string> read_text_file(const std::string& path, size_t limit = kTextFileLimit);

}  // namespace hzlab
