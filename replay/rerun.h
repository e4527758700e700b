// A trace's run and nothing else: no events, and one check at the end. It is what `bench` times.
#pragma once

#include "replay/session.h"

namespace hzlab {

class TraceReader;

class Rerun {
 public:
  // The reader must outlive it.
  static Result<Rerun> load(const TraceReader& trace);

  Result<std::unique_ptr<Machine>> start() const;
  // Takes a machine from `start` to the end. False if it does not end in the recorded state.
  bool run(Machine& machine) const;

 private:
  explicit Rerun(const TraceReader& trace) : trace_(&trace) {}

  const TraceReader* trace_;
  std::vector<Input> inputs_;
  Cycle end_ = 0;
  std::optional<uint64_t> state_hash_;  // absent if the trace has no chunk
};

}  // namespace hzlab
