#include "cli/image/image_files.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>

#include "cli/output.h"
#include "emu/base/text.h"
#include "emu/media/geometry_names.h"
#include "host/file.h"
#include "host/image_file.h"

namespace hzlab {
namespace {

// Of two with one extension, the one that holds more comes first.
constexpr std::array kWrittenFormats = {ImageFormat::kNsi, ImageFormat::kRaw,
                                        ImageFormat::kImd, ImageFormat::kExtendedDsk,
                                        ImageFormat::kDsk, ImageFormat::kHzd};

// An empty file, such as mktemp makes, has nothing to lose.
bool holds_something(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

}  // namespace

void declare_geometry(Options& options, std::string help, std::optional<Geometry>& target) {
  options.custom("--geometry", "GEOMETRY", std::move(help),
                 [&target](const std::string& given) -> Result<> {
                   target = HZLAB_TRY(parse_geometry(given));
                   return {};
                 });
}

void declare_inspection(Options& options, Inspection& inspection) {
  options.texts("IMAGE", "", "Disk images", inspection.images).required = true;
  declare_geometry(options, "Take them as raw images, such as 77x1x26x128", inspection.geometry);
  options.json(inspection.json);
}

Result<ExitCode> inspect_each(const Inspection& inspection,
                              Result<ExitCode> (*inspect)(const std::string& path,
                                                          const ParsedImage& image, bool json)) {
  ExitCode worst = ExitCode::kDone;
  for (const std::string& path : inspection.images) {
    const Result<ParsedImage> image = load_image(path, inspection.geometry);
    if (image) {
      worst = std::max(worst, HZLAB_TRY(inspect(path, *image, inspection.json)));
      continue;
    }
    worst = ExitCode::kUnusable;
    tell(image.error().message);
    if (inspection.json) {
      HZLAB_TRY(
          print(Json::object().set("image", path).set("error", image.error().message).line()));
    }
  }
  return worst;
}

void tell_warnings(const ParsedImage& image) {
  for (const std::string& warning : image.warnings) tell(warning);
}

std::optional<ImageFormat> NewImage::format_for(bool soft_sectored) const {
  std::optional<ImageFormat> chosen = format;
  const std::string name = to_lower(path);
  for (const ImageFormat candidate : kWrittenFormats) {
    if (!chosen && name.ends_with(names_of(candidate).extension)) chosen = candidate;
  }
  if (!chosen && name.ends_with(names_of(ImageFormat::kTd0).extension)) chosen = ImageFormat::kTd0;
  if (!chosen && (name.ends_with(".raw") || name.ends_with(".ima"))) chosen = ImageFormat::kRaw;
  return chosen == ImageFormat::kRaw && !soft_sectored ? ImageFormat::kNsi : chosen;
}

Result<ExitCode> NewImage::write(ImageFormat written, ByteView bytes) const {
  if (!force && holds_something(path)) {
    return fail("{} exists already; --force replaces it", display_path(path));
  }
  HZLAB_TRY(write_file(path, bytes));
  const FormatNames names = names_of(written);
  tell(fmt::format("wrote {}: {} format, {} bytes", display_path(path), names.title,
                   grouped(bytes.size())));
  if (json) {
    Json report = Json::object();
    report.set("image", path).set("format", names.word).set("bytes", bytes.size());
    HZLAB_TRY(print(report.line()));
  }
  return ExitCode::kDone;
}

void declare_new_image(Options& options, std::string name, NewImage& image) {
  options.text(std::move(name), "", "The image to make", image.path).required = true;
  std::vector<std::pair<std::string, std::optional<ImageFormat>>> formats;
  formats.reserve(kWrittenFormats.size());
  for (const ImageFormat format : kWrittenFormats) {
    formats.emplace_back(names_of(format).word, format);
  }
  options.choice("--format", "Its format, if not the extension's", image.format, formats);
  options.flag("--force", "Replace an existing file", image.force);
  options.json(image.json);
}

}  // namespace hzlab
