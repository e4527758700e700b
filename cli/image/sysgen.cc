#include "cli/image/image.h"
#include "cli/image/image_files.h"
#include "emu/firmware/cpm_system.h"
#include "emu/media/raw.h"
#include "host/file.h"
#include "host/image_file.h"

namespace hzlab {
namespace {

struct SysgenArguments {
  std::string system;
  NewImage out;
  std::string files;
};

void declare(Options& options, SysgenArguments& arguments) {
  options
      .text("SYSTEM", "",
            "CP/M 2.2's CCP and BDOS: a file, or a disk with them on its first tracks",
            arguments.system)
      .required = true;
  declare_new_image(options, "OUT", arguments.out);
  options.text("--files", "IMAGE", "An IBM 3740 disk whose files the new disk is to have",
               arguments.files);
}

Result<CpmSystem> read_system(const std::string& path) {
  Bytes bytes = HZLAB_TRY(read_file(path, kMaxImageBytes));
  if (const Result<ParsedImage> image = parse_image(bytes)) {
    bytes = encode_raw(image->diskette).value_or(bytes);
  }
  return about(display_path(path), find_cpm_system(bytes));
}

Result<Diskette> read_files(const std::string& path) {
  if (path.empty()) return regular_diskette(kIbm3740);
  ParsedImage image = HZLAB_TRY(load_image(path));
  tell_warnings(image);
  return std::move(image.diskette);
}

Result<ExitCode> sysgen(const SysgenArguments& arguments) {
  const CpmSystem system = HZLAB_TRY(read_system(arguments.system));
  const Diskette files = HZLAB_TRY(read_files(arguments.files));
  const Diskette diskette =
      HZLAB_TRY(about(display_path(arguments.files), make_cpm_boot_disk(system, files)));
  const ImageFormat format = arguments.out.format_for(true).value_or(ImageFormat::kImd);
  const Bytes bytes =
      HZLAB_TRY(about(display_path(arguments.out.path), encode_image(diskette, format)));
  return arguments.out.write(format, bytes);
}

}  // namespace

Command image_sysgen_command() {
  return make_command(
      {.name = "sysgen",
       .summary = "Make a SYSTEMASTER boot disk from your own CP/M 2.2",
       .details = "Puts your CCP and BDOS, with hzlab's BIOS, on an 8-inch single-density disk.",
       .examples = {"hzlab image sysgen CPM.SYS boot.img --files cpm.img",
                    "hzlab image sysgen CPM64.COM empty.imd"}},
      declare, sysgen);
}

}  // namespace hzlab
