#include "replay/minimize/sectors.h"

#include "emu/media/geometry.h"

namespace hzlab {
namespace {

// As North Star's IN command leaves a sector.
Sector blank_sector(Density density) {
  return Sector::formatted(density, Bytes(sector_format(density).data, ' '));
}

}  // namespace

SectorDifferences::SectorDifferences(Diskette diskette, const Diskette* reference)
    : diskette_(std::move(diskette)), plain_(diskette_) {
  for (uint8_t cylinder = 0; cylinder < diskette_.cylinders(); ++cylinder) {
    for (uint8_t side = 0; side < Diskette::kSides; ++side) {
      compare_hard(cylinder, side, reference);
      compare_soft(cylinder, side, reference);
    }
  }
}

void SectorDifferences::compare_hard(uint8_t cylinder, uint8_t side, const Diskette* reference) {
  for (uint8_t number = 0; number < kHardSectors; ++number) {
    const SectorAddress address{cylinder, side, number};
    const Sector* const sector = diskette_.sector(address);
    if (sector == nullptr) continue;
    const Sector* const known = reference != nullptr ? reference->sector(address) : nullptr;
    Sector plain = known != nullptr ? *known : blank_sector(sector->density);
    if (plain == *sector) continue;
    plain_.set_sector(address, std::move(plain));
    places_.push_back({address});
  }
}

void SectorDifferences::compare_soft(uint8_t cylinder, uint8_t side, const Diskette* reference) {
  SoftTrack track = diskette_.soft_track(cylinder, side);
  if (track.sectors.empty()) return;
  for (size_t position = 0; position < track.sectors.size(); ++position) {
    SoftSector& sector = track.sectors[position];
    const SoftSector* const known =
        reference != nullptr ? reference->soft_track(cylinder, side).find(sector.id.record)
                             : nullptr;
    // Of another length it might not fit on the track.
    SoftSector plain = known != nullptr && known->data.size() == sector.data.size()
                           ? *known
                           : SoftSector{sector.id, Bytes(sector.data.size(), kFormatFiller)};
    if (plain == sector) continue;
    sector = std::move(plain);
    places_.push_back({{cylinder, side, static_cast<uint8_t>(position)}, true});
  }
  plain_.set_soft_track(cylinder, side, std::move(track));
}

Diskette SectorDifferences::keeping(const std::vector<Place>& places) const {
  Diskette result = plain_;
  for (const auto& [address, soft] : places) {
    if (!soft) {
      result.set_sector(address, *diskette_.sector(address));
      continue;
    }
    SoftTrack track = result.soft_track(address.cylinder, address.side);
    track.sectors[address.sector] =
        diskette_.soft_track(address.cylinder, address.side).sectors[address.sector];
    result.set_soft_track(address.cylinder, address.side, std::move(track));
  }
  return result;
}

}  // namespace hzlab
