// A trace as one HTML page, which has no script and loads nothing.
#pragma once

#include <string>

#include "replay/report/summary.h"

namespace hzlab::report {

// `symbols`, which may be empty, names the main processor's routines.
std::string render_page(const Summary& summary, std::string_view title,
                        const z80::SymbolLookup& symbols = {});

}  // namespace hzlab::report
