#pragma once

#include <string>

#include "emu/machine/machine.h"

namespace hzlab {

// What --machine names: a preset, or else a machine file in any usual encoding.
Result<Setup> load_machine(const std::string& name_or_path);

}  // namespace hzlab
