// When the parts of a track pass the head. Every diskette's index hole passes at cycle 0.
#pragma once

#include <optional>

#include "emu/bus/time.h"
#include "emu/media/soft_track.h"

namespace hzlab::upd765 {

// The chip's clock is halved for 5.25-inch drives, which doubles every time in the data sheet.
enum class DriveSize : uint8_t { kEightInch, kMini };

constexpr Cycle scaled(DriveSize size, Cycle time) {
  return size == DriveSize::kMini ? 2 * time : time;
}

// The IBM formats, in bytes.
struct Fields {
  unsigned before_first_id;  // gap 4a, the index mark and gap 1
  unsigned sync;             // the zeros before an address mark
  unsigned id;               // its mark, C, H, R, N and CRC
  unsigned before_data;      // gap 2, sync and the data mark
  uint8_t gap_byte;
};
inline constexpr unsigned kIdBytes = 4;
inline constexpr unsigned kCrcBytes = 2;

class Rotation {
 public:
  Rotation(DriveSize size, Density density) : size_(size), density_(density) {}

  DataRate rate() const { return size_ == DriveSize::kMini ? DataRate::k250 : DataRate::k500; }
  Fields fields() const;
  Cycle time_of(size_t bytes) const;
  Cycle revolution() const;
  Cycle index_after(Cycle time) const { return (time / revolution() + 1) * revolution(); }
  // From the sync before an ID to the end of the data's CRC.
  size_t sector_span(size_t data_bytes) const;

  struct Passage {
    size_t sector;  // its place on the track
    Cycle id_end;
  };
  // The next ID whose mark is still to come, unless the track is blank at this rate and density.
  std::optional<Passage> next_id(const SoftTrack& track, Cycle from) const;

 private:
  DriveSize size_;
  Density density_;
};

}  // namespace hzlab::upd765
