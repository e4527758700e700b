#pragma once

#include <string>

#include "emu/media/image.h"

namespace hzlab {

// Errors and warnings begin with the file's name.
Result<ParsedImage> load_image(const std::string& path);

}  // namespace hzlab
