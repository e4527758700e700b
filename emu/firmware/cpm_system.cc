#include "emu/firmware/cpm_system.h"

#include "emu/firmware/cpm_bios_high.h"
#include "emu/firmware/cpm_bios_low.h"
#include "emu/media/geometry.h"

namespace hzlab {
namespace {

constexpr size_t kRecord = 128;
constexpr size_t kCcpBytes = 0x800;
constexpr size_t kSystemBytes = 0x1600;
constexpr uint8_t kSystemTracks = 2;
// Further in, a disk's files begin, and their sectors are not in order.
constexpr size_t kFurthestStart = 0x1000;
// Those of a 20K and a 64K system.
constexpr uint32_t kLowestCcp = cpm_bios_low::kJumpTable - kSystemBytes;
constexpr uint32_t kHighestCcp =
    0x10000 - (cpm_bios_low::kBiosEnd - cpm_bios_low::kJumpTable) - kSystemBytes;

// The BDOS has a serial number, then a jump over its four error vectors; the CCP starts with a jump
// into itself.
std::optional<uint16_t> ccp_address(ByteView code) {
  constexpr uint8_t kJump = 0xC3;
  constexpr size_t kSerialBytes = 6;
  constexpr uint8_t kAfterVectors = 0x11;
  ByteReader bdos(code.subspan(kCcpBytes + kSerialBytes));
  if (bdos.byte() != kJump || bdos.byte() != kAfterVectors) return std::nullopt;
  const auto ccp = static_cast<uint16_t>((bdos.byte() << 8) - kCcpBytes);
  ByteReader start(code);
  if (start.byte() != kJump || static_cast<uint16_t>(start.word() - ccp) >= kCcpBytes) {
    return std::nullopt;
  }
  return ccp;
}

Bytes relocated_bios(uint16_t address) {
  const ByteView low = cpm_bios_low::bytes();
  const ByteView high = cpm_bios_high::bytes();
  const int pages = (address - cpm_bios_low::kJumpTable) >> 8;
  Bytes bios(cpm_bios_low::kSectorCount * kRecord);
  for (size_t i = 0; i < low.size(); ++i) bios[i] = low[i] + (high[i] - low[i]) * pages;
  return bios;
}

Result<> check_format(const Diskette& diskette) {
  for (uint8_t cylinder = kSystemTracks; cylinder < kIbm3740.cylinders; ++cylinder) {
    const SoftTrack& track = diskette.soft_track(cylinder, 0);
    const bool fits = track.density == kIbm3740.density && track.rate == kIbm3740.rate &&
                      !track.sectors.empty() && track.sectors[0].id.size_code == kIbm3740.size_code;
    if (fits) continue;
    return fail(
        "track {} is not 8-inch single density with 128-byte sectors (IBM 3740), the only "
        "format that the BIOS reads; copy the files to such a disk with cpmtools",
        cylinder);
  }
  return {};
}

}  // namespace

Result<CpmSystem> find_cpm_system(ByteView file) {
  for (size_t start = 0; start <= kFurthestStart && start + kSystemBytes <= file.size();
       start += kRecord) {
    const ByteView code = file.subspan(start, kSystemBytes);
    const std::optional<uint16_t> ccp = ccp_address(code);
    if (!ccp) continue;
    if (*ccp < kLowestCcp || *ccp > kHighestCcp) {
      return fail(
          "its CCP is built for {:04X}, and the BIOS needs one from {:04X} to {:04X}; make "
          "a 20K to 64K system with MOVCPM",
          *ccp, kLowestCcp, kHighestCcp);
    }
    return CpmSystem{*ccp, Bytes(code.begin(), code.end())};
  }
  return fail(
      "it has no CP/M 2.2 CCP and BDOS near its start; give a file such as CPM.SYS or "
      "MOVCPM's CPM64.COM (cpmcp copies one off a disk), or a raw image with CP/M on its "
      "system tracks");
}

Result<Diskette> make_cpm_boot_disk(const CpmSystem& system, Diskette diskette) {
  HZLAB_TRY(check_format(diskette));
  Bytes content = relocated_bios(system.bios());
  content.insert(content.end(), system.code.begin(), system.code.end());
  Geometry geometry = kIbm3740;
  geometry.cylinders = kSystemTracks;
  const Diskette tracks = regular_diskette(geometry, content);
  for (uint8_t cylinder = 0; cylinder < kSystemTracks; ++cylinder) {
    diskette.set_soft_track(cylinder, 0, tracks.soft_track(cylinder, 0));
  }
  return diskette;
}

}  // namespace hzlab
