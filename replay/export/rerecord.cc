#include "replay/export/rerecord.h"

namespace hzlab {

Result<RunStats> rerecord(Timeline& timeline, CycleRange range, const SessionOptions& options,
                          const std::function<void(Cycle)>& progress) {
  const TraceReader& trace = timeline.trace();
  HZLAB_TRY(timeline.seek(range.from));
  const Cycle start = timeline.now();
  // A state from the middle already has the inputs of its cycle.
  const bool whole_start = start == timeline.start();
  Bytes state;
  if (!whole_start) {
    state = save_state(timeline.machine());
  } else if (trace.header().starts_at_checkpoint) {
    state = HZLAB_TRY(trace.checkpoint(trace.origin())).state;
  }

  const std::unique_ptr<Session> session =
      HZLAB_TRY(Session::start(trace.header().setup, options, state));
  Journal& journal = session->machine().journal();
  const ScanOptions scan{.from = start, .to = range.to, .events = false, .slice = kSecond};
  const auto follow = [&](const Slice& slice) -> Result<Scan> {
    for (const Input& input : slice.inputs) {
      if (whole_start || input.cycle > start) HZLAB_TRY(session->apply(input.action));
    }
    if (slice.end > slice.start) HZLAB_TRY(session->run(slice.end));
    journal.outputs.clear();
    journal.violations.clear();
    if (progress) progress(slice.end);
    return Scan::kContinue;
  };
  HZLAB_TRY(timeline.scan(scan, follow));
  return session->finish();
}

}  // namespace hzlab
