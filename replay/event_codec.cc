#include "replay/event_codec.h"

#include <cstring>

namespace hzlab {

Bytes pack_events(const EventBlock& block) {
  Bytes records;
  const std::vector<Repeat> repeats = fold_repeats(block, [&](std::span<const Record> batch) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(batch.data());
    records.insert(records.end(), bytes, bytes + batch.size_bytes());
  });
  Bytes packed;
  put_varint(packed, block.start);
  put_varint(packed, records.size() / sizeof(Record));
  put_varint(packed, repeats.size());
  uint32_t position = 0;
  for (const Repeat& repeat : repeats) {
    put_varint(packed, repeat.position - position);
    put_varint(packed, repeat.period);
    put_varint(packed, repeat.count);
    position = repeat.position;
  }
  packed.insert(packed.end(), records.begin(), records.end());
  return packed;
}

Result<EventBlock> unpack_events(ByteView packed, uint64_t max_records, EventBlock spare) {
  ByteReader in(packed);
  EventBlock block = std::move(spare);
  block.start = in.varint();
  const uint64_t stored = in.varint();
  if (stored > max_records) return fail("an event block holds more events than its time allows");
  block.repeats.clear();
  uint64_t total = stored;
  uint64_t position = 0;
  for (uint64_t left = in.varint(); left > 0; --left) {
    const uint64_t gap = in.varint();
    const uint64_t period = in.varint();
    const uint64_t count = in.varint();
    if (period == 0 || period > kMaxRepeatPeriod || gap < period || gap > stored - position ||
        count > max_records - total) {
      return fail("an event block has an impossible repeat");
    }
    position += gap;
    total += count;
    block.repeats.push_back(
        {static_cast<uint32_t>(position), static_cast<uint32_t>(period), count});
  }
  if (in.overran() || in.rest().size() != stored * sizeof(Record)) {
    return fail("an event block has the wrong length");
  }
  block.records.resize(stored);
  if (stored > 0) std::memcpy(block.records.data(), in.rest().data(), in.rest().size());
  return block;
}

}  // namespace hzlab
