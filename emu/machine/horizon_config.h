// The boards and jumpers of a Horizon, and the keys of a machine file that set them.
#pragma once

#include "emu/boards/mds_ad.h"
#include "emu/boards/motherboard.h"
#include "emu/boards/ram_boards.h"

namespace hzlab {

class ConfigTable;

struct HorizonConfig {
  uint16_t auto_jump = MdsAd::kStandardBase;
  MotherboardConfig motherboard;
  RamConfig ram;
  uint16_t controller_base = MdsAd::kStandardBase;
  InterruptLines controller_interrupt = kNoLine;
  MdsAd::Config controller;
};

// Mistakes are left in `file`, for its finish().
HorizonConfig read_horizon_config(ConfigTable& file);

}  // namespace hzlab
