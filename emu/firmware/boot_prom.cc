#include "emu/firmware/boot_prom.h"

#include <algorithm>

#include "emu/firmware/mds_ad_boot.h"

namespace hzlab {
namespace {

const char* failure_at(uint16_t pc) {
  switch (pc) {
    case mds_ad_boot::kFailNoDisk: return "there is no disk in drive 1";
    case mds_ad_boot::kFailDensity:
      return "wrong density: the disk in drive 1 is single density, and the MDS-A-D controller "
             "boots only double density; boot another disk and put this one in drive 2";
    case mds_ad_boot::kFailNoSync:
      return "no boot sector: track 0 sector 4 of the disk in drive 1 has no sync byte, so it is "
             "unformatted or damaged; boot another copy";
    case mds_ad_boot::kFailCheck:
      return "bad check byte: the boot sector (track 0 sector 4) of the disk in drive 1 is "
             "damaged; boot another copy";
    case mds_ad_boot::kFailFiller:
      return "no boot sector: track 0 sector 4 of the disk in drive 1 holds no program, so it is a "
             "blank or data disk; boot a system disk and put this one in drive 2";
    default: return nullptr;
  }
}

}  // namespace

ByteView mds_ad_boot_prom() { return mds_ad_boot::bytes(); }

std::optional<std::string> explain_boot_failure(ByteView prom, uint16_t pc) {
  const char* failure = failure_at(pc);
  const ByteView ours = mds_ad_boot_prom();
  if (failure == nullptr || !std::equal(prom.begin(), prom.end(), ours.begin(), ours.end())) {
    return std::nullopt;
  }
  return failure;
}

}  // namespace hzlab
