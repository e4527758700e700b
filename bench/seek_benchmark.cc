// seek/LEVEL/LENGTH: the wait for a cold seek in a trace of a busy guest, and in one ten times as
// long. The two should take the same time.
#include "bench/timing.h"
#include "emu/machine/factory.h"
#include "replay/session.h"
#include "replay/timeline.h"

namespace hzlab {
namespace {

constexpr Cycle kShortTrace = 128'000'000;  // two stretches between checkpoints
constexpr Cycle kSeeks = 10;
constexpr uint16_t kGuestStart = 0x100;

Result<> record_busy_guest(const SessionOptions& options, Cycle length) {
  const Bytes program = {
      0x23,        // loop: inc hl
      0xCB, 0xFC,  //       set 7,h
      0xCB, 0xB4,  //       res 6,h
      0x34,        //       inc (hl)
      0x18, 0xF8,  //       jr loop
  };
  const Setup setup = HZLAB_TRY(preset_setup("horizon"));
  const auto session = HZLAB_TRY(Session::start(setup, options));
  HZLAB_TRY(session->apply(action::Poke{kGuestStart, program}));
  HZLAB_TRY(session->apply(action::Jump{kGuestStart}));
  HZLAB_TRY(session->run(length));
  HZLAB_TRY(session->finish());
  return {};
}

// The goals are spread over the whole trace, and lie as far past a checkpoint at either length.
Result<Timing> time_seeks(const std::string& path, Cycle times) {
  const Stopwatch stopwatch;
  for (Cycle seek = 0; seek < kSeeks; ++seek) {
    Timeline timeline = HZLAB_TRY(Timeline::open(path));
    HZLAB_TRY(timeline.seek(seek % times * kShortTrace + seek * kShortTrace / kSeeks));
  }
  return Timing{.seconds = stopwatch.seconds() / kSeeks};
}

void register_seek(const char* level, EventLevel events, Cycle times) {
  const auto trace = std::make_shared<std::optional<ScratchTrace>>();
  register_timed(fmt::format("seek/{}/{}x", level, times), [=]() -> Result<Timing> {
    if (!*trace) {
      HZLAB_TRY(record_busy_guest({trace->emplace().path(), events}, times * kShortTrace));
    }
    return time_seeks((*trace)->path(), times);
  });
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const Cycle times : {1, 10}) {
    register_seek("bus", EventLevel::kBus, times);
    register_seek("inputs", EventLevel::kInputs, times);
  }
  return true;
}();

}  // namespace
}  // namespace hzlab
