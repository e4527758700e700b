// zstd finds a loop again only if its records come out the same on every turn. So what a turn
// usually changes is predicted and taken out: the data of reads, and addresses that step.
#include "replay/event_codec.h"

#include <array>
#include <cstring>

namespace hzlab {
namespace {

struct Head {
  uint64_t start;
  uint32_t records;
  uint32_t data_bytes;
};

constexpr Record kAddressMask = 0xFFFF;
constexpr Record kShapeMask = ~Record{0} << record::kKindShift;

// All ones if true. Which way these choices go is as hard to predict as the guest is.
constexpr uint32_t mask_if(bool condition) { return condition ? ~uint32_t{0} : 0; }
constexpr uint32_t if_at_pc(Record r) { return mask_if(record::kind(r) <= EventKind::kOperand); }
constexpr uint32_t if_read(Record r) { return mask_if(record::kind(r) <= EventKind::kRead); }

// What packer and unpacker both know from the records so far.
struct History {
  std::array<uint8_t, 0x10000> data{};        // by address: the byte last seen there
  std::array<uint16_t, 0x10000> addresses{};  // by site: the address last used there
};

// A site is an instruction's first, second or later bus cycle away from PC. The stride keeps the
// sites of neighbouring instructions apart.
constexpr uint16_t kSiteStride = 0x3301;

class Packer {
 public:
  // Both outputs need room for all the records. Returns the end of the data written.
  uint8_t* pack(std::span<const Record> records, uint8_t* residues, uint8_t* data) {
    History& history = *history_;
    uint16_t site = site_;
    for (const Record r : records) {
      const uint16_t address = record::address(r);
      const uint8_t surprise = (record::data(r) ^ history.data[address]) & if_read(r);
      history.data[address] = *data = record::data(r);
      data += 1 + static_cast<int32_t>(if_read(r));

      site += kSiteStride;
      const uint16_t step = address - (history.addresses[site] & ~if_at_pc(r));
      history.addresses[site] = address;
      site ^= (site ^ address) & if_at_pc(r);

      const Record residue = (r & kShapeMask) | surprise << record::kDataShift | step;
      std::memcpy(residues, &residue, sizeof residue);
      residues += sizeof residue;
    }
    site_ = site;
    return data;
  }

 private:
  std::unique_ptr<History> history_ = std::make_unique<History>();
  uint16_t site_ = 0;
};

// False if `data` is not exactly what the residues call for.
bool unpack(const uint8_t* residues, ByteView data, std::span<Record> records) {
  const auto history = std::make_unique<History>();
  uint16_t site = 0;
  size_t used = 0;
  for (Record& r : records) {
    Record residue = 0;
    std::memcpy(&residue, residues, sizeof residue);
    residues += sizeof residue;

    site += kSiteStride;
    const uint16_t address =
        (residue & kAddressMask) + (history->addresses[site] & ~if_at_pc(residue));
    history->addresses[site] = address;
    site ^= (site ^ address) & if_at_pc(residue);

    const uint8_t given = used < data.size() ? data[used] : 0;
    const uint8_t seen = history->data[address] ^ record::data(residue);
    const uint8_t byte = given ^ ((given ^ seen) & if_read(residue));
    used += 1 + static_cast<int32_t>(if_read(residue));
    history->data[address] = byte;
    r = (residue & kShapeMask) | byte << record::kDataShift | address;
  }
  return used == data.size();
}

Result<> read_repeats(ByteReader& in, uint64_t stored, uint64_t max_repeated,
                      std::vector<Repeat>& repeats) {
  repeats.clear();
  for (uint64_t position = 0; !in.rest().empty();) {
    const uint64_t gap = in.varint();
    const uint64_t period = in.varint();
    const uint64_t count = in.varint();
    if (in.overran() || period == 0 || period > kMaxRepeatPeriod || gap < period ||
        gap > stored - position || count > max_repeated) {
      return fail("an event block has an impossible repeat");
    }
    position += gap;
    max_repeated -= count;
    repeats.push_back({static_cast<uint32_t>(position), static_cast<uint32_t>(period), count});
  }
  return {};
}

}  // namespace

Bytes pack_events(const EventBlock& block) {
  Bytes packed(sizeof(Head));
  packed.reserve(block.records.size() * (sizeof(Record) + 1));
  Bytes data;
  Packer packer;
  const std::vector<Repeat> repeats = fold_repeats(block, [&](std::span<const Record> batch) {
    packed.resize(packed.size() + batch.size_bytes());
    data.resize(data.size() + batch.size());
    const uint8_t* const end = packer.pack(batch, &packed[packed.size() - batch.size_bytes()],
                                           &data[data.size() - batch.size()]);
    data.resize(end - data.data());
  });
  const Head head{block.start,
                  static_cast<uint32_t>((packed.size() - sizeof(Head)) / sizeof(Record)),
                  static_cast<uint32_t>(data.size())};
  std::memcpy(packed.data(), &head, sizeof head);
  packed.insert(packed.end(), data.begin(), data.end());
  uint32_t position = 0;
  for (const Repeat& repeat : repeats) {
    put_varint(packed, repeat.position - position);
    put_varint(packed, repeat.period);
    put_varint(packed, repeat.count);
    position = repeat.position;
  }
  return packed;
}

Result<EventBlock> unpack_events(ByteView packed, uint64_t max_records, EventBlock spare) {
  Head head{};
  if (packed.size() < sizeof head) return fail("an event block is cut short");
  std::memcpy(&head, packed.data(), sizeof head);
  if (head.records > max_records) return fail("an event block holds more than its time allows");
  ByteReader in(packed.subspan(sizeof head));
  const ByteView residues = in.take(uint64_t{head.records} * sizeof(Record));
  const ByteView data = in.take(head.data_bytes);
  if (in.overran()) return fail("an event block is cut short");

  EventBlock block = std::move(spare);
  block.start = head.start;
  HZLAB_TRY(read_repeats(in, head.records, max_records - head.records, block.repeats));
  block.records.resize(head.records);
  if (!unpack(residues.data(), data, block.records)) {
    return fail("an event block's data does not match its events");
  }
  return block;
}

}  // namespace hzlab
