#include "emu/base/bytes.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace hzlab {

uint64_t hash_bytes(ByteView bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

void put_varint(Bytes& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<uint8_t>(value | 0x80));
  out.push_back(static_cast<uint8_t>(value));
}

uint8_t ByteReader::byte() {
  const ByteView taken = take(1);
  return taken.empty() ? 0 : taken[0];
}

uint16_t ByteReader::word() {
  const uint8_t low = byte();
  return static_cast<uint16_t>(low | byte() << 8);
}

uint64_t ByteReader::varint() {
  uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const uint8_t next = byte();
    value |= uint64_t{next & 0x7FU} << shift;
    if (next < 0x80) return value;
  }
  overran_ = true;
  return 0;
}

ByteView ByteReader::take(uint64_t count) {
  if (count > rest_.size()) {
    overran_ = true;
    rest_ = {};
    return {};
  }
  const ByteView taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

}  // namespace hzlab
