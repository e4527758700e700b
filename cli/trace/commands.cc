#include "cli/trace/commands.h"

namespace hzlab {

Command trace_command() {
  Command trace;
  trace.help = {
      .name = "trace",
      .summary = "Look into a trace, compare it, export it or make it smaller",
      .details = "Every command works at both --events levels, and needs only the trace.",
      .examples = {"hzlab trace info bug.hzt", "hzlab trace last-write bug.hzt 2A00"},
  };
  trace.subcommands = {
      // In the order of the help.
      trace_report_command(),
      trace_minimize_command(),
  };
  return trace;
}

}  // namespace hzlab
