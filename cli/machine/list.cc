#include <algorithm>

#include "cli/json.h"
#include "cli/machine/commands.h"
#include "cli/output.h"
#include "emu/machine/presets.h"

namespace hzlab {
namespace {

struct ListArguments {
  bool json = false;
};

std::string as_table() {
  size_t width = 0;
  for (const Preset& preset : presets()) width = std::max(width, preset.name.size());
  std::string table;
  for (const Preset& preset : presets()) {
    table += fmt::format("{:{}}  {}\n", preset.name, width, preset.summary);
  }
  return table;
}

std::string as_json() {
  Json machines = Json::array();
  for (const Preset& preset : presets()) {
    machines.push(
        std::move(Json::object().set("name", preset.name).set("summary", preset.summary)));
  }
  return Json::object().set("machines", std::move(machines)).line();
}

Result<ExitCode> list(const ListArguments& arguments) {
  HZLAB_TRY(print(arguments.json ? as_json() : as_table()));
  return ExitCode::kDone;
}

void declare(Options& options, ListArguments& arguments) { options.json(arguments.json); }

}  // namespace

Command machine_list_command() {
  return make_command({.name = "list",
                       .summary = "List the names that --machine takes",
                       .examples = {"hzlab machine list"}},
                      declare, list);
}

}  // namespace hzlab
