#include "replay/script/typist.h"

#include <algorithm>

namespace hzlab {
namespace {

// Several character times at 9600 baud, so that a guest that is printing shows it in each window.
constexpr Cycle kWindow = 5 * kMillisecond;
// A loop that waits for a key polls every 30 to 100 T-states. An interpreter that looks for Ctrl-C
// between statements needs several times that for even the shortest.
constexpr Cycle kSlowestWaitingLoop = 200;
// Leaves room for a clock interrupt to be served while the guest waits.
constexpr uint64_t kPollsPerOtherAccess = 32;

// Ctrl-C is what a busy guest polls for.
constexpr Cycle kControlCPatience = kSecond;
// A guest that has not even polled for this long probably takes its keys by interrupt.
constexpr Cycle kSilentPatience = 10 * kSecond;
// Once a line has been started on a busy guest, the rest follows at a person's pace.
constexpr Cycle kForcedLinePatience = 100 * kMillisecond;

}  // namespace

Result<bool> Typist::watch(Driver driver, Cycle until) {
  Machine& machine = driver.machine();
  const Processor& processor = machine.main_processor();
  const Cycle start = processor.now();
  const size_t outputs = machine.journal().outputs.size();
  // Totals are not machine state, so only differences may be kept across a snapshot.
  const Activity before = processor.activity();

  HZLAB_TRY(driver.run(std::min(until, start + kWindow - window_.length)));

  const Activity after = processor.activity();
  window_.length += processor.now() - start;
  window_.activity.keyboard_polls += after.keyboard_polls - before.keyboard_polls;
  window_.activity.other_accesses += after.other_accesses - before.other_accesses;
  window_.printed |= machine.journal().outputs.size() != outputs;
  if (window_.length < kWindow) return false;
  close_window(processor);
  return true;
}

void Typist::close_window(const Processor& processor) {
  const uint64_t polls = window_.activity.keyboard_polls;
  const uint64_t others = window_.activity.other_accesses;
  const bool polling =
      polls * kSlowestWaitingLoop >= window_.length && polls >= others * kPollsPerOtherAccess;
  const bool waiting = !window_.printed && (polling || processor.spinning());
  waiting_for_ = waiting ? waiting_for_ + window_.length : 0;
  busy_for_ = waiting ? 0 : busy_for_ + window_.length;
  silent_for_ = polls + others == 0 ? silent_for_ + window_.length : 0;
  window_ = {};
}

bool Typist::ready(const Machine& machine) const {
  return waiting_for_ > 0 && machine.can_receive(kConsole);
}

Cycle Typist::patience(char key) const {
  if (line_is_forced_) return kForcedLinePatience;
  if (key == kControlC) return kControlCPatience;
  return silent_for_ >= kSilentPatience ? kSilentPatience : kBusyPatience;
}

bool Typist::ready_or_overdue(const Machine& machine, char key) const {
  return ready(machine) || (busy_for_ >= patience(key) && machine.can_receive(kConsole));
}

Result<> Typist::type(Driver driver, char key) {
  const bool forces_line = waiting_for_ == 0 && key != '\r' && key != kControlC;
  restart();
  line_is_forced_ = forces_line;
  return driver.apply(action::Receive{kConsole, static_cast<uint8_t>(key)});
}

}  // namespace hzlab
