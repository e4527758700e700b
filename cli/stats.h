#pragma once

#include <string>

#include "cli/json.h"
#include "replay/session.h"

namespace hzlab {

// Adds cycles, instructions, state_hash and, if known, bus_events and trace_bytes to an object.
void add_stats(Json& object, const RunStats& stats);

// The file of --stats.
Result<> write_stats(const std::string& path, const RunStats& stats);

}  // namespace hzlab
