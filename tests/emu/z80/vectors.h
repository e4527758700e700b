// Reads SingleStepTests' Z80 vectors: zstd-compressed JSON, a test a line.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "emu/bus/event.h"
#include "emu/z80/registers.h"

namespace hzlab {

struct VectorState {
  Registers registers;
  std::vector<std::pair<uint16_t, uint8_t>> ram;
};

struct Vector {
  std::string name;
  VectorState initial;
  VectorState final;
  // The vectors show no M1 and no purpose, so every memory read is a kRead, but for a kFetch,
  // which the refresh address after it gives away.
  std::vector<BusEvent> events;
  Cycle length = 0;
};

void for_each_vector(ByteView compressed, const std::function<void(const Vector&)>& visit);

}  // namespace hzlab
