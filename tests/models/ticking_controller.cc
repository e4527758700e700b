// Bits and codes are spelled out as the manuals give them, not taken from the boards' headers.
#include "tests/models/ticking_controller.h"

namespace hzlab {
namespace {

uint8_t byte_of(const std::array<bool, 8>& highest_first) {
  uint8_t byte = 0;
  for (const bool bit : highest_first) byte = byte * 2 + (bit ? 1 : 0);
  return byte;
}

}  // namespace

Reply TickingController::read(uint16_t address) {
  const unsigned page = address >> 8 & 3;
  const auto low = static_cast<uint8_t>(address);
  const bool mds_ad = density_ == Density::kDouble;
  if (page == 3) return mds_ad ? double_density_command(low) : single_density_command(low);
  if (page == (mds_ad ? 1 : 2)) return {.wait = disks_.write_data(low)};
  if (page == 2) load_orders(low);
  return {};
}

void TickingController::reset() {
  armed_ = step_ = inward_ = writes_double_ = false;
  disks_.stop_motors();
}

void TickingController::load_step(bool level) {
  if (step_ && !level) disks_.step(inward_ ? StepDirection::kIn : StepDirection::kOut);
  step_ = level;
}

// DD SS DP ST, and a bit for each drive.
void TickingController::load_orders(uint8_t orders) {
  std::optional<uint8_t> lowest;
  for (const uint8_t drive : {3, 2, 1, 0}) {
    if (orders >> drive & 1) lowest = drive;
  }
  writes_double_ = (orders & 0x80) != 0;
  disks_.select(lowest, orders >> 6 & 1);
  inward_ = (orders & 0x20) != 0;
  load_step((orders & 0x10) != 0);
}

Reply TickingController::double_density_command(uint8_t command) {
  const DiskUnit::Status s = disks_.status();
  const uint8_t high = byte_of({s.sector_flag, s.index, s.double_density, s.motor_on});
  Reply reply;
  switch (command >> 4 & 7) {
    case 0: break;
    case 1: reply.data = high | byte_of({s.window, s.read_enable, false, s.body}) >> 4; break;
    case 2:
      reply.data = high | byte_of({s.write, false, s.write_protect, s.track_zero}) >> 4;
      break;
    case 3: reply.data = high | s.sector; break;
    default: reply = disks_.read_data();
  }
  switch (command & 7) {
    case 1: disks_.reset_sector_flag(); break;
    case 2: armed_ = false; break;
    case 3: armed_ = true; break;
    case 4: disks_.set_body(); break;
    case 5: disks_.start_motors(); break;
    case 6: disks_.begin_write(writes_double_ ? Density::kDouble : Density::kSingle); break;
    case 7: reset(); break;
    default: break;
  }
  return reply;
}

// MO RD BST, three bits of code, M1 M0.
Reply TickingController::single_density_command(uint8_t command) {
  const DiskUnit::Status s = disks_.status();
  const uint8_t a_status = byte_of({s.sector_flag, s.window, false, s.motor_on,
                                    s.write && !s.window, s.body, s.write_protect, s.track_zero});
  Reply reply{.data = a_status};
  if (command & 0x20) reply.data = (a_status & 0xF0) | s.sector;
  if (command & 0x40) reply = disks_.read_data();
  if (command & 0x80) disks_.start_motors();
  const bool m0 = (command & 1) != 0;
  switch (command >> 2 & 7) {
    case 0: {
      const bool selects = (command & 3) != 0 && disks_.status().motor_on;
      disks_.select(selects ? std::optional<uint8_t>((command & 3) - 1) : std::nullopt, 0);
      break;
    }
    case 1: disks_.begin_write(Density::kSingle); break;
    case 2: load_step(m0); break;
    case 3: armed_ = m0; break;
    case 5: disks_.reset_sector_flag(); break;
    case 6: reset(); break;
    case 7: inward_ = m0; break;
    default: break;
  }
  return reply;
}

}  // namespace hzlab
