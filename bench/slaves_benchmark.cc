// slaves/N: compiled-style code on a master and N slaves at once. The figure to compare is
// `instructions`, which counts those of all processors.
#include "bench/timing.h"
#include "bench/workloads/workload.h"
#include "emu/machine/factory.h"

namespace hzlab {
namespace {

// By then each slave's ROM has mapped its RAM and switched itself off.
constexpr Cycle kSlavesReady = 10 * kMillisecond;
constexpr Cycle kSlice = 100 * kMillisecond;

void start(Processor& processor, const Workload& workload) {
  Memory& memory = processor.memory();
  for (size_t address = 0; address < workload.memory.size(); ++address) {
    if (const auto cell = memory.cell_at(address)) memory.set(*cell, workload.memory[address]);
  }
  processor.jump(workload.start);
}

Result<Timing> time_slaves(int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += "[[slave]]\n";
  const Setup setup = HZLAB_TRY(machine_file_setup(text, "slaves"));
  const std::unique_ptr<Machine> machine = HZLAB_TRY(make_machine(setup));
  machine->run(kSlavesReady);
  const Workload workload = compiled_workload();
  for (Processor* processor : machine->processors()) start(*processor, workload);

  const uint64_t before = machine_stats(*machine).instructions;
  const Stopwatch stopwatch;
  while (!machine->main_processor().registers().halted) machine->run(machine->now() + kSlice);
  Timing timing{stopwatch.seconds(), machine_stats(*machine)};
  timing.stats.instructions -= before;
  machine->run(machine->now() + kSlice);
  for (const Processor* processor : machine->processors()) {
    if (!processor->registers().halted) return fail("a slave did not finish the workload");
  }
  return timing;
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const int count : {0, 8}) {
    register_timed(fmt::format("slaves/{}", count), [count] { return time_slaves(count); });
  }
  return true;
}();

}  // namespace
}  // namespace hzlab
