// What a package installs beside the binary, made from the same tree as --help.
#pragma once

#include <string>

#include "cli/command.h"

namespace hzlab {

// In roff, for section 1.
std::string man_page(const Command& root);

// A script for bash to source.
std::string bash_completion(const Command& root);

}  // namespace hzlab
