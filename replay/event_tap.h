#pragma once

#include <vector>

#include "emu/bus/event_log.h"
#include "emu/machine/machine.h"

namespace hzlab {

// Logs the bus events of all of a machine's processors for as long as it lives.
class EventTap {
 public:
  // How much is logged between takes.
  enum class Span : uint8_t { kSlices, kChunks };

  explicit EventTap(Machine& machine, Span span = Span::kSlices);
  ~EventTap();
  EventTap(const EventTap&) = delete;
  EventTap& operator=(const EventTap&) = delete;

  // The events since the last call, by processor. Logging goes on in the storage of `spare`.
  std::vector<EventBlock> take(std::vector<EventBlock> spare = {});

 private:
  Span span_;
  std::span<Processor* const> processors_;
  std::vector<EventLog> logs_;
};

}  // namespace hzlab
