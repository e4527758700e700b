#include "emu/z80/decoder.h"

#include <cstring>

#include "emu/z80/main_instructions.h"

namespace hzlab::z80 {
namespace {

constexpr size_t kLongestInstruction = 4;

bool readable(const Memory::Window& window, size_t address) {
  uint32_t attributes = 0;
  std::memcpy(&attributes, &window.attributes[address], kLongestInstruction);
  return (attributes & 0x01010101U * Memory::kSlowRead) == 0;
}

// Operands are read when the handler runs, so only opcode bytes need watching.
unsigned claim_opcode(Memory::Window& window, size_t address) {
  window.attributes[address] |= Memory::kDecoded;
  return window.bytes[address];
}

unsigned decode_indexed(Memory::Window& window, size_t address, Group plain, Group bits) {
  const unsigned opcode = claim_opcode(window, address + 1);
  if (opcode != kBitPrefix) return handler_number(plain, opcode);
  return handler_number(bits, claim_opcode(window, address + 3));
}

unsigned decode_one(Memory::Window& window, size_t address) {
  switch (const unsigned opcode = claim_opcode(window, address)) {
    case kBitPrefix: return handler_number(Group::kBits, claim_opcode(window, address + 1));
    case kExtendedPrefix:
      return handler_number(Group::kExtended, claim_opcode(window, address + 1));
    case kIxPrefix: return decode_indexed(window, address, Group::kIx, Group::kIxBits);
    case kIyPrefix: return decode_indexed(window, address, Group::kIy, Group::kIyBits);
    default: return handler_number(Group::kMain, opcode);
  }
}

}  // namespace

const void* decode(Memory& memory, size_t address, const void* const* handlers) {
  Memory::Window& window = memory.window();
  if (!readable(window, address)) {
    memory.touch(static_cast<uint16_t>(address + kLongestInstruction - 1));
    if (!readable(window, address)) return nullptr;
  }
  return window.handlers[address] = handlers[decode_one(window, address)];
}

}  // namespace hzlab::z80
