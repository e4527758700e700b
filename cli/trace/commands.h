// `hzlab trace` and its subcommands. Each is defined, with its help, in the file of its name.
#pragma once

#include "cli/command.h"

namespace hzlab {

Command trace_command();

Command trace_minimize_command();
Command trace_report_command();

}  // namespace hzlab
