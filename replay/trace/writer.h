// Appends frames to a trace. Each goes to the file at once, so a killed writer loses none.
#pragma once

#include "host/stream_file.h"
#include "replay/trace/frame.h"

namespace hzlab {

class TraceWriter {
 public:
  // Replaces the file and writes the header.
  static Result<TraceWriter> create(const std::string& path, const TraceHeader& header);

  // The slow half of adding a chunk, which any thread may do ahead of `add`.
  static Result<Frame> prepare(const Chunk& chunk);
  Result<> add(const Frame& frame);

  // A checkpoint belongs right after the header, or after the chunk that ends at its cycle.
  Result<> add_checkpoint(const Checkpoint& checkpoint);
  // Adds it, unless it is much like the last one and that is recent.
  Result<> offer_checkpoint(const Checkpoint& checkpoint);

  // Writes the index, closes the file and gives its size.
  Result<uint64_t> finish();

 private:
  // A state that the next checkpoint may be stored as differences from.
  struct Base {
    uint32_t frame = 0;
    Bytes state;
    size_t cost = 0;   // the size of its own delta
    size_t spent = 0;  // the sizes of the deltas made from it
  };

  explicit TraceWriter(OutputFile file) : file_(std::move(file)) {}
  Result<> append(const Frame& frame);

  OutputFile file_;
  uint64_t size_ = 0;
  std::vector<FrameEntry> frames_;
  std::vector<Base> bases_;  // each is stored as differences from the one before
  int declined_ = 0;         // offers since the last checkpoint
};

}  // namespace hzlab
