// Our own PROMs for the Horizon's disk controllers, assembled from mds_ad_boot.asm and
// mds_a_boot.asm.
#pragma once

#include <optional>
#include <string>

#include "emu/base/bytes.h"

namespace hzlab {

class Diskette;

enum class ControllerModel : uint8_t { kMdsAd, kMdsA };

// For a board at `base`, which is a multiple of 1K.
Bytes own_boot_prom(ControllerModel model, uint16_t base);

// Why booting has failed, if our PROM gives up at `offset` in the board's block. `diskette` is the
// one in drive 1, if any.
std::optional<std::string> explain_boot_failure(ControllerModel model, uint16_t offset,
                                                const Diskette* diskette);

// Whether the MDS-A would find a boot sector on it and the MDS-A-D would not.
bool boots_in_single_density(const Diskette& diskette);

}  // namespace hzlab
