#include "replay/slice.h"

namespace hzlab {
namespace {

const EventFilter& no_filter() {
  static const EventFilter filter;
  return filter;
}

}  // namespace

Cycle main_cycle(Cycle cycle, uint64_t hertz) {
  if (hertz == kSecond) return cycle;
  return cycle / hertz * kSecond + cycle % hertz * kSecond / hertz;
}

SliceCursor::SliceCursor(const Slice& slice) : SliceCursor(slice, no_filter()) {}

SliceCursor::SliceCursor(const Slice& slice, const EventFilter& filter)
    : slice_(slice), filter_(filter) {
  for (size_t cpu = 0; cpu < slice.processors.size(); ++cpu) {
    if (filter.cpu && *filter.cpu != cpu) continue;
    const ProcessorEvents& events = slice.processors[cpu];
    lanes_.push_back({.events = &events,
                      .cpu = static_cast<uint8_t>(cpu),
                      .pc = events.pc,
                      .cycle = events.block.start});
    advance(lanes_.back());
  }
}

std::optional<TraceEvent> SliceCursor::next() {
  Lane* first = nullptr;
  Cycle earliest = kNever;
  for (Lane& lane : lanes_) {
    if (!lane.ahead || lane.ahead->time >= earliest) continue;
    first = &lane;
    earliest = lane.ahead->time;
  }
  if (first == nullptr) return std::nullopt;
  const std::optional<TraceEvent> event = first->ahead;
  advance(*first);
  return event;
}

inline bool SliceCursor::passes(uint8_t cpu, Record r) const {
  const uint16_t address = record::address(r);
  return (filter_.kinds & kind_bit(record::kind(r))) != 0 && address >= filter_.first_address &&
         address <= filter_.last_address && !record::is_wait(r) &&
         (!filter_.accept || filter_.accept(cpu, {0, record::kind(r), address, record::data(r)}));
}

// Whole turns leave the PC as the turn before them did.
void SliceCursor::skip_turns(Lane& lane, const Repeat& repeat) const {
  Cycle length = 0;
  for (size_t i = repeat.position - repeat.period; i < repeat.position; ++i) {
    const Record r = lane.events->block.records[i];
    if (passes(lane.cpu, r)) return;
    length += record::length(r);
  }
  const uint64_t turns = repeat.count / repeat.period;
  lane.repeated = turns * repeat.period;
  lane.cycle += turns * length;
}

void SliceCursor::advance(Lane& lane) const {
  const EventBlock& block = lane.events->block;
  lane.ahead.reset();
  while (true) {
    Record r = 0;
    if (lane.repeat < block.repeats.size() &&
        block.repeats[lane.repeat].position == lane.position) {
      const Repeat& repeat = block.repeats[lane.repeat];
      if (lane.repeated == 0) skip_turns(lane, repeat);
      if (lane.repeated == repeat.count) {
        ++lane.repeat;
        lane.repeated = 0;
        continue;
      }
      r = block.records[lane.position - repeat.period + lane.repeated++ % repeat.period];
    } else if (lane.position < block.records.size()) {
      r = block.records[lane.position++];
    } else {
      return;
    }
    const Cycle start = lane.cycle;
    lane.cycle += record::length(r);
    if (begins_instruction(record::kind(r))) lane.pc = record::address(r);
    if (!passes(lane.cpu, r)) continue;
    const Cycle time = main_cycle(start, lane.events->hertz);
    if (time < slice_.from) continue;
    if (time < slice_.to) {
      lane.ahead = {
          {start, record::kind(r), record::address(r), record::data(r)}, lane.cpu, lane.pc, time};
    }
    return;
  }
}

}  // namespace hzlab
