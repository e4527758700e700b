// Bus events, and the four-byte records in which a processor logs them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "emu/bus/time.h"

namespace hzlab {

// The numbers are part of the trace format.
enum class EventKind : uint8_t {
  kFetch = 0,          // the opcode fetch that begins an instruction, or one made while halted
  kPrefixedFetch = 1,  // an opcode fetch that follows a prefix
  kOperand = 2,        // a memory read at PC
  kRead = 3,
  kWrite = 4,
  kIn = 5,
  kOut = 6,
  kAck = 7,  // interrupt acknowledge; the address is the interrupted PC
  kNmi = 8,  // the discarded opcode fetch that begins a non-maskable interrupt
  kDmaRead = 9,
  kDmaWrite = 10,
  kDmaIn = 11,
  kDmaOut = 12,
  kWait = 15,  // in records only: time that passes with no new bus cycle
};

// The name that users see. Both kinds of fetch are "fetch", and an operand is a "read".
std::string_view kind_name(EventKind kind);

// Whether the event's address is the PC of the instruction, or interrupt, that it begins.
constexpr bool begins_instruction(EventKind kind) {
  return kind == EventKind::kFetch || kind == EventKind::kAck || kind == EventKind::kNmi;
}

constexpr bool is_memory_write(EventKind kind) {
  return kind == EventKind::kWrite || kind == EventKind::kDmaWrite;
}

constexpr bool is_port_access(EventKind kind) {
  return kind == EventKind::kIn || kind == EventKind::kOut || kind == EventKind::kDmaIn ||
         kind == EventKind::kDmaOut;
}

struct BusEvent {
  Cycle cycle = 0;  // when the bus cycle starts, by its processor's clock
  EventKind kind = EventKind::kFetch;
  uint16_t address = 0;
  uint8_t data = 0;

  bool operator==(const BusEvent&) const = default;
};

// "write 8000=3E at cycle 1234"
std::string to_string(const BusEvent& event);

// Bits 0-15 address, 16-23 data, 24-27 kind, 28-31 T-states until the next record. A kWait record
// has its T-states in bits 0-23 instead.
using Record = uint32_t;

namespace record {

inline constexpr int kDataShift = 16;
inline constexpr int kKindShift = 24;
inline constexpr int kLengthShift = 28;
inline constexpr uint32_t kMaxWait = (1U << kKindShift) - 1;

constexpr Record make(EventKind kind, uint32_t address, uint32_t data, uint32_t length) {
  return address + (data << kDataShift) + (static_cast<uint32_t>(kind) << kKindShift) +
         (length << kLengthShift);
}
constexpr EventKind kind(Record r) { return static_cast<EventKind>(r >> kKindShift & 0xF); }
constexpr uint16_t address(Record r) { return static_cast<uint16_t>(r); }
constexpr uint8_t data(Record r) { return static_cast<uint8_t>(r >> kDataShift); }
constexpr bool is_wait(Record r) { return kind(r) == EventKind::kWait; }
constexpr uint32_t length(Record r) { return is_wait(r) ? r & kMaxWait : r >> kLengthShift; }

}  // namespace record
}  // namespace hzlab
