// `hzlab machine` and its subcommands.
#pragma once

#include "cli/command.h"

namespace hzlab {

Command machine_command();

Command machine_list_command();
Command machine_show_command();

}  // namespace hzlab
