#include "host/machine_file.h"

#include <unistd.h>

#include "emu/machine/factory.h"
#include "emu/machine/presets.h"
#include "host/file.h"
#include "host/text_file.h"

namespace hzlab {
namespace {

bool names_a_file(const std::string& name) {
  if (find_preset(name) != nullptr) return false;
  return name.find_first_of("./") != std::string::npos || access(name.c_str(), F_OK) == 0;
}

}  // namespace

Result<Setup> load_machine(const std::string& name_or_path) {
  if (!names_a_file(name_or_path)) return preset_setup(name_or_path);
  const std::string name = display_path(name_or_path);
  const std::string text = HZLAB_TRY(read_text_file(name_or_path));
  const size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos || text[first] == '<') {
    return fail("{} is {}, not a machine file; `hzlab machine show` prints one", name,
                first == std::string::npos ? "empty" : "a web page");
  }
  return machine_file_setup(text, name);
}

}  // namespace hzlab
