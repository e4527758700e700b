// Any bytes are refused with a reason, or give a diskette that survives being written and re-read.
#include <algorithm>

#include "emu/media/image.h"
#include "fuzz/target.h"

namespace hzlab {
namespace {

bool is_printable(std::string_view message) {
  return !message.empty() &&
         std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

void check_image(ByteView bytes) {
  const Result<ParsedImage> image = parse_image(bytes);
  if (!image) return require(is_printable(image.error().message), "a refusal is plain text");

  const Result<Bytes> written = encode_image(image->diskette, image->format);
  require(written.has_value(), "a format can hold what was read from it");
  if (image->format == ImageFormat::kNsi) {
    const size_t shared = std::min(bytes.size(), written->size());
    require(as_text(bytes.first(shared)) == as_text(ByteView(*written).first(shared)),
            "an .nsi image keeps every byte");
    require(bytes.size() >= written->size() || !image->warnings.empty(),
            "a short image gets a warning");
  }

  const Result<ParsedImage> again = parse_image(*written);
  require(again.has_value(), "what was written can be read");
  require(again->diskette == image->diskette, "the diskette survives");
  require(again->format == image->format, "the format survives");
  require(again->warnings.empty(), "what was written gets no warning");
}

}  // namespace
}  // namespace hzlab

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  hzlab::check_image({data, size});
  return 0;
}
