// The command decoding of the MDS-A-D and the MDS-A, over TickingDisks.
#pragma once

#include "tests/models/ticking_disks.h"

namespace hzlab {

class TickingController {
 public:
  // kDouble is the MDS-A-D. The PROM is empty.
  TickingController(const DiskUnit::Config& config, Density density)
      : density_(density), disks_(config, density) {}

  // These happen at the time that disks() has been run to.
  Reply read(uint16_t address);
  void reset();
  bool interrupt() const { return armed_ && disks_.status().sector_flag; }

  TickingDisks& disks() { return disks_; }

 private:
  void load_orders(uint8_t orders);
  Reply double_density_command(uint8_t command);
  Reply single_density_command(uint8_t command);
  void load_step(bool level);

  Density density_;
  TickingDisks disks_;
  bool armed_ = false;
  bool step_ = false;
  bool inward_ = false;
  bool writes_double_ = false;
};

}  // namespace hzlab
