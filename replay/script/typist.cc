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

bool is_silent(const Activity& activity) {
  return activity.keyboard_polls + activity.other_accesses == 0;
}

}  // namespace

Result<bool> Typist::watch(Driver driver, Cycle until) {
  Machine& machine = driver.machine();
  const std::span<Processor* const> processors = machine.processors();
  const Cycle start = machine.now();
  const size_t outputs = machine.journal().outputs.size();
  // Totals are not machine state, so only differences may be kept across a snapshot.
  activities_.resize(processors.size());
  const auto exchange_totals_and_differences = [&] {
    for (size_t cpu = 0; cpu < processors.size(); ++cpu) {
      const Activity total = processors[cpu]->activity();
      activities_[cpu] = {total.keyboard_polls - activities_[cpu].keyboard_polls,
                          total.other_accesses - activities_[cpu].other_accesses};
    }
  };

  exchange_totals_and_differences();
  const Result<> ran = driver.run(std::min(until, start + kWindow - window_.length));
  exchange_totals_and_differences();
  HZLAB_TRY(ran);

  window_.length += machine.now() - start;
  window_.printed |= machine.journal().outputs.size() != outputs;
  if (window_.length < kWindow) return false;
  close_window(processors);
  return true;
}

bool Typist::polls_for_a_key(const Activity& activity) const {
  return activity.keyboard_polls * kSlowestWaitingLoop >= window_.length &&
         activity.keyboard_polls >= activity.other_accesses * kPollsPerOtherAccess;
}

// While a slave computes, a master that spins is more likely to be waiting for it than for a key.
bool Typist::guest_waits(std::span<Processor* const> processors) const {
  for (const Activity& activity : activities_) {
    if (polls_for_a_key(activity)) return true;
  }
  for (size_t cpu = 1; cpu < processors.size(); ++cpu) {
    if (is_silent(activities_[cpu]) && !processors[cpu]->spinning()) return false;
  }
  return processors.front()->spinning();
}

void Typist::close_window(std::span<Processor* const> processors) {
  const bool waiting = !window_.printed && guest_waits(processors);
  waiting_for_ = waiting ? waiting_for_ + window_.length : 0;
  busy_for_ = waiting ? 0 : busy_for_ + window_.length;
  silent_for_ = is_silent(activities_.front()) ? silent_for_ + window_.length : 0;
  window_ = {};
  activities_.clear();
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
