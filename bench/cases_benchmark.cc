// The cases of bench/cases.h, timed.
#include "bench/cases.h"
#include "bench/timing.h"

namespace hzlab {
namespace {

[[maybe_unused]] const bool kRegistered = [] {
  for (const Case& work : all_cases()) {
    const auto prepared = std::make_shared<Case::Run>();
    register_timed(work.name, [work, prepared]() -> Result<Timing> {
      if (!*prepared) *prepared = HZLAB_TRY(work.prepare());
      const Stopwatch stopwatch;
      const RunStats stats = HZLAB_TRY((*prepared)());
      return Timing{stopwatch.seconds(), stats};
    });
  }
  return true;
}();

}  // namespace
}  // namespace hzlab
