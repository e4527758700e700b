// Tells when a key can be typed without being lost.
//
// A free receiver is not enough: DOS, BASIC and CP/M poll the keyboard for Ctrl-C while they work
// or print, and swallow whatever else they find. So the typist watches the guest through short
// windows of emulated time, and types after one in which it did nothing but wait. Decisions fall
// only at the ends of windows, so they do not depend on how a run is sliced.
#pragma once

#include "replay/script/driver.h"

namespace hzlab {

inline constexpr char kControlC = 0x03;

class Typist {
 public:
  // Longer than a whole-disk copy, which a script should be able to type ahead of.
  static constexpr Cycle kBusyPatience = 120 * kSecond;

  // Forgets what it saw. Call it if the machine has run unwatched.
  void restart() { *this = Typist(); }

  // Runs to `until` or the end of the window, whichever is first. True at the end of a window,
  // which is the time to ask the questions below.
  Result<bool> watch(Driver driver, Cycle until);

  // How long the guest has been waiting without a break, or else busy, since the last key.
  Cycle waiting_for() const { return waiting_for_; }
  Cycle busy_for() const { return busy_for_; }

  // Whether the guest is waiting for a key and can take one.
  bool ready(const Machine& machine) const;
  // Also true once a guest that never settles down to wait has been given long enough.
  bool ready_or_overdue(const Machine& machine, char key) const;

  Result<> type(Driver driver, char key);

 private:
  struct Window {
    Cycle length = 0;
    bool printed = false;
  };

  bool polls_for_a_key(const Activity& activity) const;
  bool guest_waits(std::span<Processor* const> processors) const;
  void close_window(std::span<Processor* const> processors);
  Cycle patience(char key) const;

  Window window_;
  std::vector<Activity> activities_;  // of each processor, in this window
  Cycle waiting_for_ = 0;
  Cycle busy_for_ = 0;
  Cycle silent_for_ = 0;         // touching no device at all
  bool line_is_forced_ = false;  // an earlier key of this line was overdue
};

}  // namespace hzlab
