// machines/PRESET: the same compiled-style code on the Horizon and on the SYSTEMASTER.
#include "bench/engines.h"

namespace hzlab {
namespace {

[[maybe_unused]] const bool kRegistered = [] {
  const auto work = std::make_shared<std::optional<Work>>();
  for (const std::string preset : {"horizon", "systemaster"}) {
    register_timed("machines/" + preset, [=]() -> Result<Timing> {
      const Workload workload = compiled_workload();
      if (!*work) *work = HZLAB_TRY(survey(workload));
      return time_machine(preset, workload, **work);
    });
  }
  return true;
}();

}  // namespace
}  // namespace hzlab
