#pragma once

#include <span>
#include <string_view>

#include "cli/command.h"

namespace hzlab {

// Runs the command that `arguments` (main's argv) name, or answers --help or --version.
Result<ExitCode> dispatch(const Command& root, std::string_view version,
                          std::span<char*> arguments);

}  // namespace hzlab
