// Reads a stretch of a trace in order, decoding the next frames while the caller runs this one.
#pragma once

#include <deque>
#include <future>

#include "emu/bus/event_block.h"
#include "replay/trace/reader.h"

namespace hzlab {

struct DecodedFrame {
  std::variant<Chunk, Checkpoint> content;
  std::vector<EventBlock> events;  // a chunk's event blocks, unpacked
};

class FrameFeed {
 public:
  // Gives frames `first` to `last`, none of which is the header. Reading ahead takes two more
  // threads and three times the memory.
  FrameFeed(const TraceReader& trace, size_t first, size_t last, bool reads_ahead);

  // Unpacks a later frame into the storage of `spare`.
  Result<DecodedFrame> next(std::vector<EventBlock> spare = {});

 private:
  void request(std::vector<EventBlock> spare);

  const TraceReader& trace_;
  size_t requested_;
  size_t last_;
  std::deque<std::future<Result<DecodedFrame>>> ahead_;
};

}  // namespace hzlab
