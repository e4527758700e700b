// The named machines.
#pragma once

#include <span>
#include <string_view>

namespace hzlab {

struct Preset {
  std::string_view name;
  std::string_view summary;
  std::string_view text;  // a machine file, with only the keys that differ from their defaults
};

// The default machine is first.
std::span<const Preset> presets();

// In any case. Null if there is none.
const Preset* find_preset(std::string_view name);

}  // namespace hzlab
