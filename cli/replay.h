#pragma once

#include <string>

#include "replay/replayer.h"

namespace hzlab {

struct ReplayView {
  bool console = true;
  bool stepwise = false;
  size_t jobs = 0;
};

// Replays a trace, showing progress and, if asked, the guest's console.
Result<ReplayResult> show_replay(const std::string& path, const ReplayView& view);

}  // namespace hzlab
