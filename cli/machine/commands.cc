#include "cli/machine/commands.h"

namespace hzlab {

Command machine_command() {
  return {.help = {.name = "machine",
                   .summary = "List the machines, or print one as a file to edit",
                   .examples = {"hzlab machine list", "hzlab machine show horizon > mine.toml"}},
          .subcommands = {machine_list_command(), machine_show_command()}};
}

}  // namespace hzlab
