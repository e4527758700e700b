#include "replay/report/profile.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace hzlab::report {
namespace {

constexpr size_t kLongestGap = 128;

constexpr bool is_call(uint8_t opcode) {
  constexpr uint8_t kCall = 0xCD;
  constexpr uint8_t kCallIf = 0xC4;
  constexpr uint8_t kRst = 0xC7;
  constexpr uint8_t kWithoutOperand = 0xC7;
  const int family = opcode & kWithoutOperand;
  return opcode == kCall || family == kCallIf || family == kRst;
}

}  // namespace

void Profile::add(const ProcessorEvents& events) {
  tally_records(events, [this](Record r, uint16_t pc, uint64_t times) { count(r, pc, times); });
}

void Profile::count(Record r, uint16_t pc, uint64_t times) {
  cycles_[pc] += record::length(r) * times;
  const size_t cell = record::address(r) / kHeatCellBytes;
  switch (record::kind(r)) {
    case EventKind::kFetch:
      calls_[pc] += std::exchange(calling_, 0);
      may_call_ = is_call(record::data(r));
      executed_[cell] += times;
      break;
    case EventKind::kAck:
    case EventKind::kNmi: may_call_ = true; break;
    case EventKind::kWrite:
      if (may_call_) calling_ = times;
      [[fallthrough]];
    case EventKind::kDmaWrite: written_[cell] += times; break;
    case EventKind::kRead:
    case EventKind::kDmaRead: read_[cell] += times; break;
    default: break;
  }
}

Cycle Profile::cycles() const { return std::accumulate(cycles_.begin(), cycles_.end(), Cycle{0}); }

std::vector<Routine> Profile::routines(const z80::SymbolLookup& names) const {
  std::vector<Routine> routines;
  for (size_t at = 0; at < kAddresses; ++at) {
    if (cycles_[at] == 0) continue;
    const auto address = static_cast<uint16_t>(at);
    std::string name = names ? names(address) : "";
    if (routines.empty() || calls_[at] > 0 || !name.empty() ||
        at - routines.back().last > kLongestGap) {
      routines.push_back({.first = address, .name = std::move(name), .calls = calls_[at]});
    }
    routines.back().last = address;
    routines.back().cycles += cycles_[at];
  }
  std::stable_sort(routines.begin(), routines.end(),
                   [](const Routine& a, const Routine& b) { return a.cycles > b.cycles; });
  return routines;
}

}  // namespace hzlab::report
