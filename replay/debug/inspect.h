// What can be seen at one place in a trace, beyond registers and memory.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "replay/trace/reader.h"

namespace hzlab::debug {

struct StateField {
  std::string path;  // "controller.drives.0.cylinder"
  std::string value;
};

// The fields at or under a path, which is empty for the whole machine. A group that lies more than
// `depth` below it is one field, with the value "{...}".
std::vector<StateField> list_state(Machine& machine, std::string_view path, size_t depth);

// The last lines that the console had shown by a cycle, at 7 bits and without carriage returns.
Result<std::vector<std::string>> console_lines(const TraceReader& trace, Cycle until, size_t count);

}  // namespace hzlab::debug
