#pragma once

#include "cli/command.h"

namespace hzlab {

Command debug_command();

}  // namespace hzlab
