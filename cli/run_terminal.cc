#include "cli/run_terminal.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>

namespace hzlab {
namespace {

constexpr char kEscapeKey = 0x1D;
// A single key goes to a busy guest too, as games and Ctrl-S need, after no delay that shows.
constexpr Cycle kKeyPatience = 20 * kMillisecond;
// A guest that has only waited for this long lets the host wake less often. A key still wakes it.
constexpr Cycle kIdle = 100 * kMillisecond;
constexpr std::chrono::milliseconds kIdlePause{100};

}  // namespace

Result<bool> TerminalOperator::advance(Driver driver, Cycle until) {
  while (!quitting_ && driver.now() < until) {
    if (HZLAB_TRY(typist_.watch(driver, until)) && !keys_.empty()) HZLAB_TRY(type_if_due(driver));
  }
  return !quitting_;
}

Result<> TerminalOperator::type_if_due(Driver driver) {
  const Machine& machine = driver.machine();
  auto key = keys_.begin();
  if (!typist_.ready(machine)) {
    // Ctrl-C must reach a running program even behind text that is being kept back from it.
    const auto interrupt = std::find(keys_.begin(), keys_.end(), kControlC);
    if (pasted_ && interrupt != keys_.end()) key = interrupt;
    const bool due = pasted_ ? typist_.ready_or_overdue(machine, *key)
                             : typist_.busy_for() >= kKeyPatience && machine.can_receive(kConsole);
    if (!due) return {};
  }
  HZLAB_TRY(typist_.type(driver, *key));
  keys_.erase(key);
  pasted_ &= !keys_.empty();
  return {};
}

void TerminalOperator::pause(std::chrono::milliseconds time) {
  const bool idle = keys_.empty() && typist_.waiting_for() >= kIdle;
  if (!wait_for_input(idle ? kIdlePause : time)) return;
  std::array<char, BUFSIZ> buffer{};
  const ssize_t size = read(STDIN_FILENO, buffer.data(), buffer.size());
  if (size > 0) {
    accept({buffer.data(), static_cast<size_t>(size)});
  } else if (size == 0 || (errno != EINTR && errno != EAGAIN)) {
    quitting_ = true;  // the terminal has gone
  }
}

void TerminalOperator::accept(std::string_view keys) {
  const bool lone_key = keys.size() == 1 && keys_.empty();
  for (const char key : keys) {
    quitting_ |= key == kEscapeKey;
    if (key != '\n' || lone_key) {
      keys_.push_back(key);
    } else if (!after_return_) {
      keys_.push_back('\r');
    }
    after_return_ = key == '\r';
  }
  pasted_ |= keys_.size() > 1 && std::find(keys_.begin(), keys_.end(), '\r') != keys_.end();
}

}  // namespace hzlab
