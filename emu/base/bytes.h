#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace hzlab {

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// XXH3, 64 bits: the one hash of states and trace frames.
uint64_t hash_bytes(ByteView bytes);

// Appends `value` as LEB128: seven bits a byte, lowest first.
void put_varint(Bytes& out, uint64_t value);

// Reads untrusted bytes. Past the end it gives zeros and remembers the fact, so that a parser can
// read a whole structure and check once.
class ByteReader {
 public:
  explicit ByteReader(ByteView bytes) : rest_(bytes) {}

  uint8_t byte();
  uint16_t word();  // little-endian
  uint64_t varint();
  ByteView take(uint64_t count);  // empty if fewer remain

  ByteView rest() const { return rest_; }
  bool overran() const { return overran_; }

 private:
  ByteView rest_;
  bool overran_ = false;
};

}  // namespace hzlab
