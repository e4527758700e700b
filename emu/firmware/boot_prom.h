// Our own boot PROM for the MDS-A-D at E800H, assembled from mds_ad_boot.asm.
#pragma once

#include <optional>
#include <string>

#include "emu/base/bytes.h"

namespace hzlab {

ByteView mds_ad_boot_prom();

// Why booting has failed, if `prom` is ours and `pc` is in one of the loops where it gives up.
std::optional<std::string> explain_boot_failure(ByteView prom, uint16_t pc);

}  // namespace hzlab
