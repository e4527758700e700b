// Naming and checking the files that a command is about to write.
#pragma once

#include <string>
#include <string_view>

#include "emu/base/result.h"

namespace hzlab {

std::string without_suffix(const std::string& path, std::string_view suffix);

// Refuses an `output`, given by `flag`, that cannot be written or is the file `needed`.
Result<> check_output(std::string_view flag, const std::string& output, const std::string& needed);

}  // namespace hzlab
