// A soft-sector track in the IBM manner: ID fields, each followed by a data field.
//
// Not modelled: the bytes in the gaps, and FM and MFM on one track.
#pragma once

#include <algorithm>
#include <vector>

#include "emu/base/state.h"
#include "emu/media/sector.h"

namespace hzlab {

// Kilobits a second in MFM; FM runs at half that. 8-inch disks use k500 and 5.25-inch disks k250.
// k300 is a 5.25-inch disk as a drive that turns at 360 rpm sees it.
enum class DataRate : uint8_t { k250, k300, k500 };

inline constexpr uint8_t kMaxSizeCode = 6;

// The length that an ID's N stands for. Larger codes fit on no track, and count as the largest.
constexpr size_t sector_bytes(uint8_t size_code) {
  return size_t{128} << std::min(size_code, kMaxSizeCode);
}

inline constexpr size_t kMaxSoftSectorBytes = sector_bytes(kMaxSizeCode);
// Both are several times what a real track holds, because images hold overfull tracks.
inline constexpr size_t kMaxSoftSectors = 255;
inline constexpr size_t kMaxSoftTrackBytes = 65'536;

// C, H, R and N, which need have nothing to do with where the sector is.
struct SectorId {
  uint8_t cylinder = 0;
  uint8_t head = 0;
  uint8_t record = 0;
  uint8_t size_code = 0;

  bool operator==(const SectorId&) const = default;
  void visit(StateVisitor& v);
};

struct SoftSector {
  SectorId id;
  Bytes data;            // empty if there is no data field; its length may disagree with the ID
  bool deleted = false;  // it has a deleted data address mark
  bool bad_id_crc = false;
  bool bad_data_crc = false;

  bool has_data() const { return !data.empty(); }

  bool operator==(const SoftSector&) const = default;
  void visit(StateVisitor& v);
};

struct SoftTrack {
  Density density = Density::kSingle;  // FM, or MFM
  DataRate rate = DataRate::k250;
  uint8_t gap = 0;                  // bytes between sectors (gap 3); 0 if it is not known
  std::vector<SoftSector> sectors;  // in the order in which they pass the head

  // The first sector with this R, or null.
  const SoftSector* find(uint8_t record) const;
  // Drops the sectors, and then the data, that are beyond the limits above.
  void trim();

  bool operator==(const SoftTrack&) const = default;
  void visit(StateVisitor& v);
};

}  // namespace hzlab
