// Short Z80 programs, put together an instruction at a time.
#pragma once

#include "emu/base/bytes.h"

namespace hzlab {

struct Code {
  Bytes bytes;

  Code& raw(const Bytes& more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
    return *this;
  }
  Code& with_word(uint8_t opcode, uint16_t word) {
    return raw({opcode, static_cast<uint8_t>(word), static_cast<uint8_t>(word >> 8)});
  }

  Code& load_a(uint8_t value) { return raw({0x3E, value}); }
  Code& fetch(uint16_t address) { return with_word(0x3A, address); }
  Code& store(uint16_t address) { return with_word(0x32, address); }
  Code& jump(uint16_t address) { return with_word(0xC3, address); }
  Code& in(uint8_t port) { return raw({0xDB, port}); }
  Code& out(uint8_t port) { return raw({0xD3, port}); }
  Code& out(uint8_t port, const Bytes& values) {
    for (const uint8_t value : values) load_a(value).out(port);
    return *this;
  }
  // Writes an entry of the SBC-I's mapper, which inverts it.
  Code& map(uint16_t address, uint8_t entry) {
    return with_word(0x01, address | 0x1C).load_a(~entry).raw({0xED, 0x79});
  }
  // Mode 2, with the table in this page and the stack below it.
  Code& vectors_in(uint8_t page) {
    return with_word(0x31, page << 8).load_a(page).raw({0xED, 0x47, 0xED, 0x5E});
  }
  Code& delay(uint8_t turns) { return raw({0x06, turns, 0x10, 0xFE}); }
  // Until the port has this bit, or until it has not.
  Code& await(uint8_t port, uint8_t bit, bool set) {
    return in(port).raw({0xE6, bit, static_cast<uint8_t>(set ? 0x28 : 0x20), 0xFA});
  }
  Code& enable() { return raw({0xFB}); }
  Code& disable() { return raw({0xF3}); }
  Code& halt() { return raw({0x76}); }
  Code& reti() { return raw({0xFB, 0xED, 0x4D}); }
  Code& pad_to(size_t size) {
    bytes.resize(size);
    return *this;
  }
};

}  // namespace hzlab
