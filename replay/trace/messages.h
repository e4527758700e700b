// Between plain values and Cap'n Proto messages. Decoding trusts nothing and applies the limits.
#pragma once

#include "replay/trace/contents.h"

namespace hzlab {

struct CheckpointDelta {
  Cycle cycle = 0;
  uint32_t base = 0;  // a frame number
  Bytes delta;
};

Bytes encode_header(const TraceHeader& header);
Bytes encode_chunk(const Chunk& chunk);
Bytes encode_checkpoint(const CheckpointDelta& checkpoint);
Bytes encode_index(std::span<const FrameEntry> frames);

Result<TraceHeader> decode_header(const Bytes& message);
Result<Chunk> decode_chunk(const Bytes& message);
Result<CheckpointDelta> decode_checkpoint(const Bytes& message);
Result<std::vector<FrameEntry>> decode_index(const Bytes& message, uint64_t first_offset);

// The base of the checkpoints that have no other: the header's disks, end to end.
Bytes header_base(const TraceHeader& header);

}  // namespace hzlab
