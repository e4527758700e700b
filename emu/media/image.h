// From the bytes of an image file, whatever it is called, to a Diskette and back.
// Messages do not name the file: the caller puts its name in front.
#pragma once

#include <string>
#include <vector>

#include "emu/base/result.h"
#include "emu/media/diskette.h"

namespace hzlab {

enum class ImageFormat : uint8_t { kNsi };

// No format is larger, so a caller need not read further.
inline constexpr size_t kMaxImageBytes = size_t{4} << 20;

struct ParsedImage {
  Diskette diskette;
  ImageFormat format = ImageFormat::kNsi;
  std::vector<std::string> warnings;
};

Result<ParsedImage> parse_image(ByteView bytes);

// Fails, saying what would be lost, if the format cannot hold the diskette.
Result<Bytes> encode_image(const Diskette& diskette, ImageFormat format);

}  // namespace hzlab
