#include "fuzz/guest/mutator.h"

#include <algorithm>

namespace hzlab::fuzz {
namespace {

// A North Star directory entry, and half of a CP/M one. Its words follow the name.
constexpr size_t kEntryBytes = 16;
constexpr std::array<size_t, 5> kFieldOffsets = {8, 10, 12, 13, 14};
// The ends of ranges, and of one- and two-sided disks.
constexpr std::array<uint16_t, 16> kEdgeValues = {
    0, 1, 2, 0x7F, 0x80, 0xFF, 0x100, 349, 350, 699, 700, 0x7FFF, 0x8000, 0xE800, 0xFF00, 0xFFFF};

constexpr size_t kTriesALead = 12;
constexpr size_t kMaxLeads = 256;

}  // namespace

void Mutator::mutate(std::span<uint8_t> input, unsigned seed) {
  random_.seed(seed);
  if (!leads_.empty() && below(2) == 0) return pursue_lead(input);
  const ByteView original = layout_.original();
  const std::span<uint8_t> keys = input.subspan(layout_.keys_offset());
  if (layout_.slots().empty() || (!keys.empty() && below(3) == 0)) {
    return mutate_bytes(keys, original.subspan(layout_.keys_offset()));
  }
  const size_t index = below(layout_.slots().size());
  const InputLayout::Slot& slot = layout_.slots()[index];
  const std::span<uint8_t> sector = input.subspan(slot.offset, slot.size);
  const size_t choice = below(32);
  if (choice == 0) {
    input[layout_.damage_offset() + index] = below(InputLayout::kMissing + 1);
  } else if (choice < 8 && sector.size() >= kEntryBytes) {
    change_directory_entry(sector);
  } else {
    mutate_bytes(sector, original.subspan(slot.offset, slot.size));
  }
}

// Short stretches are likelier than long ones.
std::span<uint8_t> Mutator::stretch_of(std::span<uint8_t> bytes) {
  const size_t size = std::min(bytes.size(), size_t{1} << below(10));
  return bytes.subspan(below(bytes.size() - size + 1), size);
}

void Mutator::mutate_bytes(std::span<uint8_t> bytes, ByteView original) {
  const std::span<uint8_t> stretch = stretch_of(bytes);
  switch (below(10)) {
    case 0:  // undoing keeps inputs near the real disk
      std::copy_n(&original[stretch.data() - bytes.data()], stretch.size(), stretch.begin());
      break;
    case 1: std::fill(stretch.begin(), stretch.end(), below(256)); break;
    case 2: bytes[below(bytes.size())] = below(256); break;
    case 3:
    case 4:
    case 5: generic_(stretch.data(), stretch.size(), stretch.size()); break;
    default: satisfy_comparison(bytes);
  }
}

void Mutator::follow_up(ByteView input) {
  const auto shared = std::make_shared<const Bytes>(input.begin(), input.end());
  for (const Probe::Comparison comparison : probe_.comparisons) {
    if (comparison.left != comparison.right &&
        std::find(input.begin(), input.end(), comparison.left) != input.end()) {
      leads_.push_back({shared, comparison});
    }
  }
  while (leads_.size() > kMaxLeads) leads_.pop_front();
}

void Mutator::pursue_lead(std::span<uint8_t> input) {
  Lead& lead = leads_.back();
  std::copy(lead.input->begin(), lead.input->end(), input.begin());
  replace(input.first(layout_.damage_offset()), lead.comparison, lead.tries);
  replace(input.subspan(layout_.keys_offset()), lead.comparison, lead.tries);
  if (++lead.tries == kTriesALead) leads_.pop_back();
}

void Mutator::satisfy_comparison(std::span<uint8_t> bytes) {
  const size_t start = below(probe_.comparisons.size());
  for (size_t i = 0; i < probe_.comparisons.size(); ++i) {
    Probe::Comparison comparison = probe_.comparisons[(start + i) % probe_.comparisons.size()];
    if (comparison.left == comparison.right) continue;
    if (below(4) == 0) std::swap(comparison.left, comparison.right);
    return replace(bytes, comparison, below(kTriesALead));
  }
}

// Where the guest compared one byte with another, the first may well have come from here. It is
// not known which copy: of a few, each is tried in turn; of many, all, and then a random half.
void Mutator::replace(std::span<uint8_t> bytes, Probe::Comparison comparison, size_t attempt) {
  const size_t copies = std::count(bytes.begin(), bytes.end(), comparison.left);
  size_t copy = 0;
  for (uint8_t& byte : bytes) {
    if (byte != comparison.left) continue;
    const bool chosen =
        copies <= kTriesALead ? copy++ == attempt % copies : attempt == 0 || below(2) == 0;
    if (chosen) byte = comparison.right;
  }
}

void Mutator::change_directory_entry(std::span<uint8_t> sector) {
  const auto entry = [&] { return &sector[below(sector.size() / kEntryBytes) * kEntryBytes]; };
  uint8_t* const target = entry();
  if (below(4) == 0) {
    const uint8_t* const source = entry();
    if (source != target) std::copy_n(source, kEntryBytes, target);
    return;
  }
  uint8_t* const field = target + kFieldOffsets[below(kFieldOffsets.size())];
  const unsigned value = below(2) == 0 ? kEdgeValues[below(kEdgeValues.size())] : below(0x10000);
  field[0] = value;
  if (below(4) != 0) field[1] = value >> 8;
}

}  // namespace hzlab::fuzz
