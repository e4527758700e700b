// Fixed pieces of work, all of our own making and each on one thread. The suite times them, and the
// gate counts their host instructions.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "replay/session.h"

namespace hzlab {

struct Case {
  // Does the work once, and says how much it was.
  using Run = std::function<Result<RunStats>()>;

  std::string name;
  std::function<Result<Run>()> prepare;  // not measured
};

std::vector<Case> all_cases();

}  // namespace hzlab
