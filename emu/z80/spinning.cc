#include "emu/z80/spinning.h"

#include "emu/z80/loop_watch.h"
#include "emu/z80/step.h"

namespace hzlab::z80 {
namespace {

class RehearsalBus final : public StepBus {
 public:
  RehearsalBus(Registers& registers, const Memory& memory, LoopWatch& watch)
      : StepBus(registers), memory_(memory), watch_(watch) {}

  uint8_t cycle(EventKind kind, uint16_t address, uint8_t data, unsigned /*length*/) override {
    watch_.count_event();
    const bool writing = kind == EventKind::kWrite;
    if (is_port_access(kind) || !memory_.plain(address, writing)) {
      watch_.spoil();
      return 0;
    }
    const uint8_t stored = memory_.get(*memory_.cell_at(address));
    if (writing) watch_.wrote(address, stored, data);
    return watch_.written(address).value_or(stored);
  }

  void idle(unsigned /*length*/) override {}

  uint8_t& refresh() override {
    watch_.spoil();
    return StepBus::refresh();
  }

 private:
  const Memory& memory_;
  LoopWatch& watch_;
};

}  // namespace

bool is_spinning(const Registers& registers, const Memory& memory) {
  if (registers.halted) return true;
  Registers ahead = registers;
  LoopWatch watch;
  RehearsalBus bus(ahead, memory, watch);
  while (watch.hopeful()) {
    step(bus);
    if (same_but_for_refresh(ahead, registers) && watch.changed_nothing()) return true;
  }
  return false;
}

}  // namespace hzlab::z80
