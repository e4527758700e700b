#pragma once

#include "cli/command.h"

namespace hzlab {

Command fuzz_command();

}  // namespace hzlab
