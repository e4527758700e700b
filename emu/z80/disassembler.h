// Z80 instructions as text, in Zilog's mnemonics as pasmo reads them. Every byte sequence has one.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "emu/base/bytes.h"

namespace hzlab::z80 {

// Four, or five when a needless index prefix comes before ED.
inline constexpr size_t kMaxInstructionBytes = 5;

// Where an instruction may go. Any but kNext may also be conditional and fall through.
enum class Flow : uint8_t {
  kNext,
  kJump,
  kCall,    // CALL and RST
  kReturn,  // RET, RETI and RETN
  kRepeat,  // LDIR and its kin, and HALT: PC stays until they are done
};

struct Instruction {
  std::string text;  // "ld a,(ix+05h)"
  uint8_t length = 1;
  Flow flow = Flow::kNext;
  std::optional<uint16_t> target;  // of a jump or call that names one
  bool documented = true;          // Zilog's manual gives these bytes for this text
};

// The name of an address, or nothing.
using SymbolLookup = std::function<std::string(uint16_t address)>;

// The instruction that `bytes` begin, placed at `address`. Missing bytes read as zero. An index
// prefix that another one cancels is an instruction by itself.
Instruction disassemble(uint16_t address, ByteView bytes, const SymbolLookup& symbols = {});

}  // namespace hzlab::z80
