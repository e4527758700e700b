#include "cli/run_loop.h"

#include <unistd.h>

#include <algorithm>
#include <tuple>

#include "cli/pacer.h"

namespace hzlab {
namespace {

using std::chrono::milliseconds;

// The boot is checked only at multiples of this, so that where a run ends does not depend on its
// speed.
constexpr Cycle kSlice = 250 * kMillisecond;
constexpr milliseconds kFrame{10};

}  // namespace

Screen::Screen(bool shows_progress) {
  if (shows_progress) progress_.emplace("cycles");
}

Result<> Screen::show(Journal& journal) {
  Bytes console;
  for (const Output& output : journal.outputs) {
    if (output.channel == kConsole) console.push_back(output.byte);
  }
  journal.outputs.clear();
  journal.violations.clear();
  if (console.empty()) return {};
  if (progress_) progress_->clear();
  mid_line_ = console.back() != '\n';
  return print_console(console);
}

void Screen::show_progress(Cycle now, Cycle limit) {
  if (progress_) progress_->update(now, limit == kNever ? 0 : limit);
}

void Screen::close() {
  progress_.reset();
  if (mid_line_ && isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0) {
    std::ignore = write(STDERR_FILENO, "\n", 1);
  }
  mid_line_ = false;
}

Result<> run_loop(Driver driver, Operator& who, Screen& screen, const RunLimits& limits) {
  Machine& machine = driver.machine();
  Pacer pacer(limits.speed);
  Cycle slice_end = (machine.now() / kSlice + 1) * kSlice;
  bool goes_on = true;
  while (goes_on && !StopRequest::made()) {
    const Cycle due = pacer.due(machine.now());
    const Result<bool> advanced = who.advance(driver, std::min({due, slice_end, limits.cycles}));
    const Result<> shown = screen.show(machine.journal());
    goes_on = HZLAB_TRY(advanced) && machine.now() < limits.cycles;
    if (!StopRequest::made()) HZLAB_TRY(shown);

    if (machine.now() >= slice_end || !goes_on) {
      slice_end = (machine.now() / kSlice + 1) * kSlice;
      const std::optional<std::string> failure = machine.boot_failure();
      if (failure && !who.will_reset()) return fail("{}", *failure);
    }
    screen.show_progress(machine.now(), limits.cycles);
    if (goes_on) who.pause(machine.now() >= due ? kFrame : milliseconds(0));
  }
  return {};
}

}  // namespace hzlab
