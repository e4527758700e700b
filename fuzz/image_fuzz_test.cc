// Any bytes are refused with a reason, or give a diskette that survives being written and re-read.
#include <algorithm>

#include "emu/media/hzd.h"
#include "emu/media/image.h"
#include "emu/media/soft_image.h"
#include "fuzz/target.h"

namespace hzlab {
namespace {

bool is_printable(std::string_view message) {
  return !message.empty() &&
         std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

void check_own_format(ByteView bytes, const ParsedImage& image) {
  const Result<Bytes> written = encode_image(image.diskette, image.format, image.comment);
  // What a parser had to mend or leave out may no longer fit; its warning has said so.
  if (!written && !image.warnings.empty()) return;
  require(written.has_value(), "a format can hold what was read from it");
  if (image.format == ImageFormat::kNsi || image.format == ImageFormat::kRaw) {
    const size_t shared = std::min(bytes.size(), written->size());
    require(as_text(bytes.first(shared)) == as_text(ByteView(*written).first(shared)),
            "an image without a header keeps every byte");
    require(bytes.size() >= written->size() || !image.warnings.empty(),
            "a short image gets a warning");
  }

  const Result<ParsedImage> again = parse_image(*written);
  require(again.has_value(), "what was written can be read");
  require(again->diskette == image.diskette, "the diskette survives");
  require(again->format == image.format, "the format survives");
  require(again->comment == image.comment, "the comment survives");
  require(again->warnings.empty(), "what was written gets no warning");
}

// The formats differ in what they record of gaps, and DSK has one word for both slow rates.
bool same_sectors(const Diskette& a, const Diskette& b) {
  const std::vector<PlacedTrack> tracks = soft_tracks(a);
  return a.cylinders() >= b.cylinders() &&
         std::all_of(tracks.begin(), tracks.end(), [&b](const PlacedTrack& place) {
           const SoftTrack& other = b.soft_track(place.cylinder, place.side);
           return place.track->sectors == other.sectors &&
                  (other.sectors.empty() || place.track->density == other.density);
         });
}

void check_other_formats(const Diskette& diskette) {
  for (const ImageFormat format :
       {ImageFormat::kImd, ImageFormat::kDsk, ImageFormat::kExtendedDsk, ImageFormat::kHzd}) {
    const Result<Bytes> written = encode_image(diskette, format);
    if (!written) {
      require(is_printable(written.error().message), "a refusal to write is plain text");
      continue;
    }
    const Result<ParsedImage> again = parse_image(*written);
    // Only .hzd holds more than the limit on other formats' sectors.
    if (!again && again.error().message.find("limit") != std::string::npos) continue;
    require(again && same_sectors(diskette, again->diskette), "a format loses nothing unsaid");
  }
}

void check_image(ByteView bytes) {
  const Result<ParsedImage> image = parse_image(bytes);
  if (!image) return require(is_printable(image.error().message), "a refusal is plain text");
  for (const std::string& warning : image->warnings) {
    require(is_printable(warning), "a warning is plain text");
  }
  if (image->format != ImageFormat::kTd0) check_own_format(bytes, *image);
  if (image->diskette.is_soft_sectored()) check_other_formats(image->diskette);
}

}  // namespace
}  // namespace hzlab

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const hzlab::ByteView bytes(data, size);
  hzlab::check_image(bytes);
  // No mutation passes the checksum of .hzd, so each input is also tried as the state inside one.
  hzlab::check_image(hzlab::wrap_as_hzd(bytes));
  return 0;
}
