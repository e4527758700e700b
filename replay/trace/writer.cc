#include "replay/trace/writer.h"

#include "replay/trace/delta.h"
#include "replay/trace/messages.h"

namespace hzlab {
namespace {

// A waiting machine changes only its clocks and a few registers. So may a busy loop, which is why
// some such checkpoints are kept all the same.
constexpr size_t kQuietDeltaBytes = 256;
constexpr int kMaxDeclined = 3;

}  // namespace

Result<TraceWriter> TraceWriter::create(const std::string& path, const TraceHeader& header) {
  const Frame frame = HZLAB_TRY(make_frame(FrameKind::kHeader, 0, encode_header(header)));
  TraceWriter writer(HZLAB_TRY(OutputFile::create(path)));
  HZLAB_TRY(writer.file_.write(make_preamble()));
  writer.size_ = kPreambleSize;
  HZLAB_TRY(writer.add(frame));
  writer.bases_.push_back({.state = header_base(header)});
  return writer;
}

Result<Frame> TraceWriter::prepare(const Chunk& chunk) {
  return make_frame(FrameKind::kChunk, chunk.end, encode_chunk(chunk));
}

Result<> TraceWriter::add(const Frame& frame) {
  if (frames_.size() == kMaxTraceFrames) {
    return fail("{} has reached a trace's limit of {} frames; it replays up to here", file_.name(),
                kMaxTraceFrames);
  }
  frames_.push_back(frame.head.entry(size_));
  return append(frame);
}

Result<> TraceWriter::add_checkpoint(const Checkpoint& checkpoint) {
  if (checkpoint.state.size() > kMaxStateBytes) {
    return fail("cannot write {}: the machine's state is above the limit of {} bytes", file_.name(),
                kMaxStateBytes);
  }
  // A base is given up once the deltas from it have cost more than replacing it would. So a large
  // change is stored a few times, not in every checkpoint that follows, and chains stay short.
  const auto worn_out = [&] {
    return bases_.size() > 1 && bases_.back().spent > bases_.back().cost;
  };
  if (bases_.size() > kMaxCheckpointDepth) bases_.pop_back();
  while (worn_out()) bases_.pop_back();

  Base& base = bases_.back();
  const CheckpointDelta stored{checkpoint.cycle, base.frame,
                               make_delta(base.state, checkpoint.state)};
  base.spent += stored.delta.size();
  bases_.push_back({static_cast<uint32_t>(frames_.size()), checkpoint.state, stored.delta.size()});
  declined_ = 0;
  const Bytes message = encode_checkpoint(stored);
  return add(HZLAB_TRY(make_frame(FrameKind::kCheckpoint, stored.cycle, message)));
}

Result<> TraceWriter::offer_checkpoint(const Checkpoint& checkpoint) {
  if (declined_ < kMaxDeclined &&
      make_delta(bases_.back().state, checkpoint.state).size() < kQuietDeltaBytes) {
    ++declined_;
    return {};
  }
  return add_checkpoint(checkpoint);
}

Result<uint64_t> TraceWriter::finish() {
  const uint64_t end_offset = size_;
  const Frame end =
      HZLAB_TRY(make_frame(FrameKind::kEnd, frames_.back().cycle, encode_index(frames_)));
  HZLAB_TRY(append(end));
  HZLAB_TRY(append({.head = {.kind = FrameKind::kTrailer, .cycle = end_offset}}));
  HZLAB_TRY(file_.close());
  return size_;
}

Result<> TraceWriter::append(const Frame& frame) {
  HZLAB_TRY(file_.write(encode_head(frame.head, size_)));
  HZLAB_TRY(file_.write(frame.body));
  size_ += kFrameHeadSize + frame.body.size();
  return {};
}

}  // namespace hzlab
