#include "emu/bus/event.h"

#include <fmt/core.h>

namespace hzlab {

std::string_view kind_name(EventKind kind) {
  switch (kind) {
    case EventKind::kFetch:
    case EventKind::kPrefixedFetch: return "fetch";
    case EventKind::kOperand:
    case EventKind::kRead: return "read";
    case EventKind::kWrite: return "write";
    case EventKind::kIn: return "in";
    case EventKind::kOut: return "out";
    case EventKind::kAck: return "ack";
    case EventKind::kNmi: return "nmi";
    case EventKind::kDmaRead: return "dma-read";
    case EventKind::kDmaWrite: return "dma-write";
    case EventKind::kDmaIn: return "dma-in";
    case EventKind::kDmaOut: return "dma-out";
    case EventKind::kWait: return "wait";
  }
  return "unknown";
}

std::string to_string(const BusEvent& event) {
  return fmt::format("{} {:04X}={:02X} at cycle {}", kind_name(event.kind), event.address,
                     event.data, event.cycle);
}

}  // namespace hzlab
