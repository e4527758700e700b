// Soft-sector diskettes whose tracks are all alike.
#pragma once

#include "emu/media/diskette.h"

namespace hzlab {

// What formatting programs leave in a sector, and what CP/M takes for an empty directory.
inline constexpr uint8_t kFormatFiller = 0xE5;

struct Geometry {
  uint8_t cylinders = 0;
  uint8_t sides = 1;
  uint8_t sectors = 0;
  uint8_t size_code = 0;  // see sector_bytes
  Density density = Density::kSingle;
  DataRate rate = DataRate::k500;
  uint8_t first_sector = 1;

  constexpr size_t track_bytes() const { return sectors * sector_bytes(size_code); }
  constexpr size_t bytes() const { return track_bytes() * cylinders * sides; }

  bool operator==(const Geometry&) const = default;
};

// 8-inch, one side, single density, 26 sectors of 128 bytes.
inline constexpr Geometry kIbm3740{.cylinders = 77, .sectors = 26};

// A formatted diskette that holds `content` by cylinder, side and sector, and then the filler.
Diskette regular_diskette(const Geometry& geometry, ByteView content = {});

}  // namespace hzlab
