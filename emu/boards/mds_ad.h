// North Star's MDS-A-D double-density disk controller, with its boot PROM and four drives.
//
// It answers a 1K block of memory, normally at E800H. Every command is a read, opcode fetches
// included; writes to the block do nothing. This file decodes the commands, and DiskUnit does the
// work. Not modelled: write precompensation, and selecting several drives (the lowest answers).
#pragma once

#include <array>

#include "emu/boards/disk_unit.h"
#include "emu/bus/devices.h"

namespace hzlab {

class MdsAd {
 public:
  static constexpr uint16_t kStandardBase = 0xE800;
  static constexpr uint16_t kBlockSize = 0x400;
  static constexpr size_t kPromSize = 256;
  static constexpr size_t kDrives = DiskUnit::kDrives;

  using Config = DiskUnit::Config;

  // A short `prom` is filled out with FF. The journal must outlive the board.
  MdsAd(const Config& config, ByteView prom, Journal& journal);

  // Only the low ten bits of the address count.
  Reply read(uint16_t address, Cycle at);
  // The PROM's bytes, and the open bus elsewhere.
  uint8_t peek(uint16_t address) const;

  // Call it before hashing or saving the state, or looking at a diskette. `interrupt` is the
  // sector interrupt, which a jumper may take to the bus.
  Signals catch_up(Cycle now);
  // The bus's reset line, which does what the reset command does.
  void reset(Cycle now);

  // For inserting, ejecting, protecting and damaging diskettes.
  DiskUnit& disks() { return unit_; }
  const DiskUnit& disks() const { return unit_; }

  void visit(StateVisitor& v);

 private:
  Reply load_orders(uint8_t orders, Cycle at);
  Reply command(uint8_t command, Cycle at);
  // Returns whether anything changed.
  bool execute(uint8_t code, Cycle at);
  uint8_t status(uint8_t which, Cycle at) const;

  std::array<uint8_t, kPromSize> prom_{};
  DiskUnit unit_;
  uint8_t orders_ = 0;
  bool interrupt_armed_ = false;
};

}  // namespace hzlab
