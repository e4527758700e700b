// How the image commands name, read and write whole images.
#pragma once

#include "cli/command.h"
#include "cli/json.h"
#include "emu/media/geometry.h"
#include "emu/media/image.h"

namespace hzlab {

void declare_geometry(Options& options, std::string help, std::optional<Geometry>& target);

// Several images, each to be reported on.
struct Inspection {
  std::vector<std::string> images;
  std::optional<Geometry> geometry;
  bool json = false;
};

void declare_inspection(Options& options, Inspection& inspection);

// An unusable image is reported, and does not stop the others. Gives the worst outcome.
Result<ExitCode> inspect_each(const Inspection& inspection,
                              Result<ExitCode> (*inspect)(const std::string& path,
                                                          const ParsedImage& image, bool json));

void tell_warnings(const ParsedImage& image);

// An image that is to be made.
struct NewImage {
  std::string path;
  std::optional<ImageFormat> format;
  bool force = false;
  bool json = false;

  // As given, or else by the extension. An .img of a North Star disk is an .nsi.
  std::optional<ImageFormat> format_for(bool soft_sectored) const;
  // Writes the file, and reports it.
  Result<ExitCode> write(ImageFormat written, ByteView bytes) const;
};

void declare_new_image(Options& options, std::string name, NewImage& image);

// The error, if there is one, with the file's name in front.
template <class T>
Result<T> about(const std::string& name, Result<T> result) {
  if (!result) result.error().message.insert(0, name + ": ");
  return result;
}

}  // namespace hzlab
