// What the bytes of a fuzzer's input stand for: the data of each mutable sector, then a damage byte
// for each, then keys for the console.
#pragma once

#include <string>
#include <vector>

#include "emu/media/diskette.h"

namespace hzlab::fuzz {

// Sectors in the order that --sectors counts them: by North Star disk address or, on a soft-sector
// diskette, by cylinder, side and ID. A soft sector's `sector` is the R of its ID.
std::vector<SectorAddress> numbered_sectors(const Diskette& diskette);

class InputLayout {
 public:
  // Any other value leaves the sector sound.
  static constexpr uint8_t kBadCheck = 1;
  static constexpr uint8_t kMissing = 2;

  struct Slot {
    size_t number;
    SectorAddress address;
    size_t offset;
    size_t size;
  };

  // `numbers` index numbered_sectors. Sectors that hold no whole data are left out.
  InputLayout(const Diskette& diskette, const std::vector<size_t>& numbers, size_t keys);

  // It changes nothing: a key of 0 is not typed.
  const Bytes& original() const { return original_; }
  const std::vector<Slot>& slots() const { return slots_; }
  size_t damage_offset() const { return damage_offset_; }
  size_t keys_offset() const { return damage_offset_ + slots_.size(); }

  // Any bytes, cut or filled out to the size of the original. The functions below need that size.
  Bytes normalized(ByteView bytes) const;

  // Rewrites only the sectors that the input changes.
  void apply(ByteView input, Diskette& diskette) const;
  std::string keys(ByteView input) const;
  // "sector 1 byte 008 is FF, not 04; sector 2 is missing"
  std::string describe(ByteView input) const;

 private:
  bool soft_;
  std::vector<Slot> slots_;
  size_t damage_offset_ = 0;
  Bytes original_;
};

}  // namespace hzlab::fuzz
