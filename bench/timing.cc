#include "bench/timing.h"

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cstdlib>

namespace hzlab {
namespace {

void measure(benchmark::State& state, const std::function<Result<Timing>()>& run) {
  RunStats stats;
  while (state.KeepRunning()) {
    const Result<Timing> timing = run();
    if (!timing) return state.SkipWithError(timing.error().message.c_str());
    state.SetIterationTime(timing->seconds);
    stats = timing->stats;
  }
  const auto report = [&](const char* name, double amount, bool rate) {
    using benchmark::Counter;
    if (amount == 0) return;
    state.counters[name] = {amount, rate ? Counter::kIsIterationInvariantRate : Counter::kDefaults};
  };
  const auto events = static_cast<double>(stats.bus_events.value_or(0));
  const auto bytes = static_cast<double>(stats.trace_bytes.value_or(0));
  report("MHz", static_cast<double>(stats.cycles) / 1e6, true);
  report("instructions", static_cast<double>(stats.instructions), true);
  report("events", events, true);
  report("trace_bytes", bytes, false);
  report("bytes_an_event", events > 0 ? bytes / events : 0, false);
}

}  // namespace

ScratchTrace::ScratchTrace() {
  const char* folder = std::getenv("TMPDIR");
  path_ = std::string(folder != nullptr ? folder : "/tmp") + "/hzlab-bench-XXXXXX";
  close(mkstemp(path_.data()));  // if this fails, so does the recording, which says why
}

ScratchTrace::~ScratchTrace() { unlink(path_.c_str()); }

void register_timed(const std::string& name, std::function<Result<Timing>()> run) {
  benchmark::RegisterBenchmark(name.c_str(), measure, std::move(run))
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

}  // namespace hzlab
