#include "emu/media/soft_track.h"

namespace hzlab {

void SectorId::visit(StateVisitor& v) {
  v("cylinder", cylinder);
  v("head", head);
  v("record", record);
  v("size_code", size_code);
}

void SoftSector::visit(StateVisitor& v) {
  v("id", id);
  v("data", data, kMaxSoftSectorBytes);
  v("deleted", deleted);
  v("bad_id_crc", bad_id_crc);
  v("bad_data_crc", bad_data_crc);
}

const SoftSector* SoftTrack::find(uint8_t record) const {
  for (const SoftSector& sector : sectors) {
    if (sector.id.record == record) return &sector;
  }
  return nullptr;
}

void SoftTrack::trim() {
  if (sectors.size() > kMaxSoftSectors) sectors.resize(kMaxSoftSectors);
  size_t room = kMaxSoftTrackBytes;
  for (SoftSector& sector : sectors) {
    const size_t kept = std::min({sector.data.size(), kMaxSoftSectorBytes, room});
    if (kept < sector.data.size()) {
      sector.data.resize(kept);
      sector.data.shrink_to_fit();
    }
    room -= kept;
  }
}

void SoftTrack::visit(StateVisitor& v) {
  v("density", density, Density::kDouble);
  v("rate", rate, DataRate::k500);
  v("gap", gap);
  v("sectors", sectors, kMaxSoftSectors);
  if (v.loading()) trim();
}

}  // namespace hzlab
