// One saved state as its differences from another: see "Checkpoints" in docs/trace-format.md.
//
// A state is mostly disks that seldom change, but its fields move as numbers grow, which rules out
// XOR, and zstd's prefix mode would index megabytes at every checkpoint. This runs through
// unchanged bytes at the speed of memcmp.
#pragma once

#include "emu/base/bytes.h"
#include "emu/base/result.h"

namespace hzlab {

Bytes make_delta(ByteView base, ByteView target);

// Refuses a result of more than `max_size` bytes.
Result<Bytes> apply_delta(ByteView base, ByteView delta, size_t max_size);

}  // namespace hzlab
