// Guest programs for timing: each is a memory image that computes, prints into memory and halts.
#pragma once

#include <functional>
#include <string>

#include "emu/base/bytes.h"
#include "emu/base/result.h"

namespace hzlab {

struct Workload {
  Bytes memory;  // from address 0; the rest is zero
  uint16_t start = 0;
};

// IX frames, calls, a sieve, a sort and a CRC.
Workload compiled_workload();

// ZEXDOC, from an 8-inch CP/M disk, with only its shorter tests. Every test spends nearly all its
// time in the same code that builds cases and sums results, so these stand for the whole.
Result<Workload> zexdoc_workload(ByteView cpm_disk);

// What a workload has printed.
std::string printed_text(const std::function<uint8_t(uint16_t address)>& peek);

}  // namespace hzlab
