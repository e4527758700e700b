// What a fuzzer learns from a running guest: where it goes, what it compares, and whether it
// touches a marked address. A probe never changes the run.
#pragma once

#include <array>
#include <bit>
#include <optional>
#include <span>

#include "emu/bus/event.h"
#include "emu/bus/memory.h"

namespace hzlab {

class Probe {
 public:
  static constexpr size_t kFeatures = size_t{1} << 16;
  using Features = std::array<uint8_t, kFeatures>;

  enum Mark : uint8_t {
    kForbidden = 1,  // to execute
    kUnloaded = 2,   // holds what it held at power-on
    kReadOnly = 4,
    kUnvisited = 8,  // cleared when an instruction starts there
  };

  struct Trap {
    Mark mark;
    Cycle cycle;
    uint16_t address;
    uint16_t pc;  // of the write, or of the last jump before the fetch
  };

  // All that should go back with the machine when a snapshot is restored.
  struct State {
    std::array<uint8_t, Memory::kAddresses> marks{};
    uint16_t last_jump = 0;
    uint16_t last_read = 0;
    std::optional<Trap> bad_fetch;  // the first of each
    std::optional<Trap> bad_write;
  };

  struct Comparison {
    uint8_t left = 0;
    uint8_t right = 0;
  };

  State state;
  Features* features = nullptr;               // must be set; each is 1 once it has been seen
  std::array<Comparison, 256> comparisons{};  // the latest, by a hash of where each was made
  std::span<const uint8_t> power_on_memory;   // as the processor saw it

  // Sees a bus cycle, and returns whether it meets a mark, which only `inspect` deals with.
  [[gnu::always_inline]] bool notice(EventKind kind, unsigned address, unsigned data) {
    const auto at = static_cast<uint16_t>(address);
    if (kind == EventKind::kRead) state.last_read = at;
    if (is_memory_write(kind)) return (state.marks[at] & (kUnloaded | kReadOnly)) != 0;
    if (kind == EventKind::kFetch && (state.marks[at] & ~kReadOnly) != 0) return true;
    if ((kind == EventKind::kFetch && jumps(data)) ||
        (kind == EventKind::kPrefixedFetch && data == kJpHl)) {
      // A basic block is known by the jump that ends it.
      see(state.last_jump * 0x9E37 + address);
      state.last_jump = at;
    }
    return false;
  }

  // Getting nearer to equality counts as progress, and so does equality on a new value.
  [[gnu::always_inline]] void compared(unsigned left, unsigned right) {
    const unsigned site = state.last_jump * 0x6487;
    see(site + (left == right ? 8 + left : kBitCounts[left ^ right] - 1));
    comparisons[site >> 8 & 0xFF] = {static_cast<uint8_t>(left), static_cast<uint8_t>(right)};
  }

  // `pc` is that of the instruction.
  void inspect(const BusEvent& event, uint16_t pc, const Memory& memory);

 private:
  static constexpr unsigned kJpHl = 0xE9;
  static constexpr auto kBitCounts = [] {
    std::array<uint8_t, 256> counts{};
    for (unsigned n = 0; n < counts.size(); ++n) counts[n] = std::popcount(n);
    return counts;
  }();

  // JR, DJNZ, JP, CALL, RST and RET, with any condition.
  static constexpr bool jumps(unsigned opcode) {
    const unsigned column = opcode & 7;
    if (opcode < 0x40) return column == 0 && opcode >= 0x10;
    return opcode >= 0xC0 &&
           (column == 0 || column == 2 || column == 4 || column == 7 || opcode == 0xC3 ||
            opcode == 0xC9 || opcode == 0xCD || opcode == kJpHl);
  }

  [[gnu::always_inline]] void see(unsigned feature) { (*features)[feature % kFeatures] = 1; }
};

}  // namespace hzlab
