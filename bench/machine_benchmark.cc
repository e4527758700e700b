// WORKLOAD/ENGINE: the speed of the whole machine, beside libz80ex.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cstdlib>

#include "bench/engines.h"
#include "host/file.h"

namespace hzlab {
namespace {

using benchmark::Counter;

constexpr size_t kLargestCpmDisk = size_t{1} << 20;

struct Subject {
  Workload workload;
  Work work;
};

std::string environment(const char* name, const char* otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : otherwise;
}

Result<Subject> surveyed(const Workload& workload) {
  Work work = HZLAB_TRY(survey(workload));
  if (work.printed.find("ERROR") != std::string::npos) {
    return fail("the workload fails on libz80ex: {}", work.printed);
  }
  return Subject{workload, std::move(work)};
}

std::string cpm_disk_path() {
  return environment("HZLAB_TESTDATA", "../shared") + "/disks/cpm-2.2-8in.img";
}

const Result<Subject>& zexdoc() {
  static const Result<Subject> subject =
      read_file(cpm_disk_path(), kLargestCpmDisk).and_then(zexdoc_workload).and_then(surveyed);
  return subject;
}

const Result<Subject>& compiled() {
  static const Result<Subject> subject = surveyed(compiled_workload());
  return subject;
}

Result<Timing> time_plain(const Workload& workload, const Work& work) {
  return time_horizon(workload, work);
}

Result<Timing> time_recording(const Workload& workload, const Work& work) {
  const std::string path =
      HZLAB_TRY(write_new_file(environment("TMPDIR", "/tmp") + "/hzlab-bench", ".hzt", {}));
  Result<Timing> timing = time_horizon(workload, work, path);
  unlink(path.c_str());
  return timing;
}

using Load = const Result<Subject>& (*)();
using Engine = Result<Timing> (*)(const Workload&, const Work&);

void measure(benchmark::State& state, Load load, Engine engine) {
  const Result<Subject>& subject = load();
  if (!subject) return state.SkipWithError(subject.error().message.c_str());
  Timing last;
  while (state.KeepRunning()) {
    const Result<Timing> timing = engine(subject->workload, subject->work);
    if (!timing) return state.SkipWithError(timing.error().message.c_str());
    state.SetIterationTime(timing->seconds);
    last = *timing;
  }
  const auto rate = [](double amount) {
    return Counter(amount, Counter::kIsIterationInvariantRate);
  };
  state.counters["MHz"] = rate(static_cast<double>(subject->work.cycles) / 1e6);
  state.counters["instructions"] = rate(static_cast<double>(subject->work.instructions));
  if (last.bus_events == 0) return;
  const auto events = static_cast<double>(last.bus_events);
  state.counters["events"] = rate(events);
  state.counters["bytes_an_event"] = static_cast<double>(last.trace_bytes) / events;
}

// A workload's engines run one after another, so that each pair meets much the same host.
void register_workload(const std::string& name, Load load) {
  const std::pair<const char*, Engine> engines[] = {
      {"horizon", time_plain}, {"libz80ex", time_libz80ex}, {"recording", time_recording}};
  for (const auto& engine : engines) {
    benchmark::RegisterBenchmark((name + "/" + engine.first).c_str(), measure, load, engine.second)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

[[maybe_unused]] const bool kRegistered = [] {
  if (access(cpm_disk_path().c_str(), F_OK) == 0) {
    register_workload("zexdoc", zexdoc);
  } else {
    fmt::print(stderr, "zexdoc is skipped: there is no {}\n", cpm_disk_path());
  }
  register_workload("compiled", compiled);
  return true;
}();

}  // namespace
}  // namespace hzlab
