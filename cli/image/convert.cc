#include <algorithm>

#include "cli/image/image.h"
#include "cli/image/image_files.h"
#include "cli/output.h"
#include "emu/media/flatten.h"
#include "emu/media/geometry_names.h"
#include "emu/media/raw.h"
#include "emu/media/soft_image.h"
#include "host/file.h"
#include "host/image_file.h"

namespace hzlab {
namespace {

struct ConvertArguments {
  std::string in;
  NewImage out;
  std::optional<Geometry> geometry;
  bool lossy = false;
};

void declare(Options& options, ConvertArguments& arguments) {
  options.text("IN", "", "The image to read", arguments.in).required = true;
  declare_new_image(options, "OUT", arguments.out);
  declare_geometry(options, "Take IN as a raw image, such as 77x1x26x128", arguments.geometry);
  options.flag("--lossy", "Write .nsi or raw even if something is lost", arguments.lossy);
}

bool is_interleaved(const PlacedTrack& place) {
  return !std::is_sorted(
      place.track->sectors.begin(), place.track->sectors.end(),
      [](const SoftSector& a, const SoftSector& b) { return a.id.record < b.id.record; });
}

// What is not data, and so no reason to refuse, but is still worth knowing.
void remark_on_raw(const Diskette& diskette, ByteView bytes) {
  const std::vector<PlacedTrack> tracks = soft_tracks(diskette);
  if (std::any_of(tracks.begin(), tracks.end(), is_interleaved)) {
    tell("a raw image keeps sectors by number, so their interleave is not kept");
  }
  const Geometry geometry = usual_geometry(diskette);
  if (detect_geometry(bytes) != geometry) {
    tell(fmt::format("to read the raw image again, give --geometry {}", to_string(geometry)));
  }
}

Result<Bytes> encode(const ParsedImage& image, ImageFormat format, bool lossy) {
  const Diskette& diskette = image.diskette;
  const bool is_raw = format == ImageFormat::kRaw;
  Result<Bytes> bytes =
      is_raw ? encode_raw(diskette) : encode_image(diskette, format, image.comment);
  if (bytes) {
    if (is_raw) remark_on_raw(diskette, *bytes);
    return bytes;
  }
  const bool can_flatten = is_raw || (format == ImageFormat::kNsi && !diskette.is_soft_sectored());
  if (!lossy || !can_flatten) {
    return fail("{}; {} holds all of it{}", bytes.error().message,
                HZLAB_TRY(encode_in_usual_format(diskette)).extension,
                can_flatten ? ", or --lossy keeps what fits" : "");
  }
  tell(fmt::format("{}; keeping what fits", bytes.error().message));
  return is_raw ? flatten_to_raw(diskette) : encode_image(flatten(diskette), format);
}

Result<ExitCode> convert(const ConvertArguments& arguments) {
  const ParsedImage image = HZLAB_TRY(load_image(arguments.in, arguments.geometry));
  tell_warnings(image);
  const std::string name = display_path(arguments.out.path);
  const auto format = arguments.out.format_for(image.diskette.is_soft_sectored());
  if (!format) {
    return fail("{}: end the name with .nsi, .img, .imd, .dsk or .hzd, or give --format", name);
  }
  return arguments.out.write(*format,
                             HZLAB_TRY(about(name, encode(image, *format, arguments.lossy))));
}

}  // namespace

Command image_convert_command() {
  return make_command(
      {.name = "convert",
       .summary = "Write a disk in another format",
       .details =
           "OUT's extension picks the format: .nsi, .img, .imd, .dsk or .hzd. If that cannot "
           "hold the\ndisk, it says what would be lost and writes nothing.",
       .examples = {"hzlab image convert old.td0 new.imd",
                    "hzlab image convert odd.img odd.imd --geometry 40x1x10x512,first=0"}},
      declare, convert);
}

}  // namespace hzlab
