#include "tests/models/plain_ram.h"

#include <bit>

namespace hzlab {
namespace {

bool parity_of(uint8_t data) { return std::popcount(data) % 2 != 0; }

}  // namespace

bool PlainRam::Board::answers(uint16_t address) const {
  const int missing_quadrant = config.first_quadrant ? 0 : 3;
  if (config.kilobytes == 48 && address / 0x4000 == missing_quadrant) return false;
  const uint8_t s2 = on ? config.s2_bank_on : config.s2_bank_off;
  if (address >= 0xE000 && s2 >> (address - 0xE000) / 0x400 & 1) return true;
  const uint8_t half = address < 0x8000 ? HramConfig::kLowHalf : HramConfig::kHighHalf;
  return (config.s1 >> address / 0x2000 & 1) && (on || !(config.switched_halves & half));
}

// The smaller boards repeat through the address space.
PlainRam::Byte& PlainRam::Board::at(uint16_t address) {
  return bytes[config.kilobytes < 48 ? address % (config.kilobytes * 0x400) : address];
}

PlainRam::PlainRam(const std::vector<HramConfig>& boards) {
  for (const HramConfig& config : boards) boards_.push_back({config});
  reset();
}

std::vector<PlainRam::Board*> PlainRam::answering(uint16_t address) {
  std::vector<Board*> found;
  for (Board& board : boards_) {
    if (board.answers(address)) found.push_back(&board);
  }
  return found;
}

void PlainRam::reset() {
  for (Board& board : boards_) {
    board.on = board.config.on_reset != HramConfig::OnReset::kOff;
    board.armed = board.error = false;
  }
}

void PlainRam::out(uint8_t data) {
  for (Board& board : boards_) {
    const bool switched = board.config.on_reset != HramConfig::OnReset::kAlwaysOn;
    if (switched && data >> board.config.bank_bit & 1) board.on = data % 2 == 0;
    if (data >> board.config.parity_bit & 1) {
      board.armed = data % 2 != 0;
      board.error = false;
    }
  }
}

uint8_t PlainRam::read(uint16_t address) {
  uint8_t bus = 0xFF;
  for (Board* board : answering(address)) {
    const Byte& byte = board->at(address);
    board->error |= board->config.has_parity && byte.parity != parity_of(byte.data);
    bus &= byte.data;
  }
  return bus;
}

void PlainRam::write(uint16_t address, uint8_t data) {
  for (Board* board : answering(address)) {
    Byte& byte = board->at(address);
    byte.data = (byte.data & byte.stuck) | (data & ~byte.stuck);
    byte.parity = parity_of(data);
  }
}

void PlainRam::flip(uint16_t address, int bit) {
  for (Board* board : answering(address)) {
    Byte& byte = board->at(address);
    byte.data ^= 1U << bit & ~byte.stuck;
  }
}

void PlainRam::stick(uint16_t address, int bit, bool value) {
  for (Board* board : answering(address)) {
    Byte& byte = board->at(address);
    byte.stuck |= 1U << bit;
    byte.data = (byte.data & ~(1U << bit)) | (value ? 1U << bit : 0);
  }
}

InterruptLines PlainRam::interrupts() const {
  InterruptLines lines = kNoLine;
  for (const Board& board : boards_) {
    if (board.armed && board.error) lines |= board.config.parity_interrupt;
  }
  return lines;
}

}  // namespace hzlab
