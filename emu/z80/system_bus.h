// The bus of a processor's careful steps. It keeps the clock, sends each cycle to memory or to the
// devices, and logs it.
#pragma once

#include "emu/z80/loop_watch.h"
#include "emu/z80/probe.h"
#include "emu/z80/processor.h"
#include "emu/z80/step.h"

namespace hzlab::z80 {

class SystemBus final : public StepBus, public BorrowedBus {
 public:
  SystemBus(Registers& registers, Memory& memory, Devices& devices)
      : StepBus(registers), memory_(memory), devices_(devices) {}

  uint8_t cycle(EventKind kind, uint16_t address, uint8_t data, unsigned length) override;
  void idle(unsigned length) override;
  void return_from_interrupt() override;
  uint8_t& refresh() override;
  void compared(unsigned left, unsigned right) override {
    if (probe) probe->compared(left, right);
  }

  Cycle time() const override { return now; }
  uint8_t transfer(EventKind kind, uint16_t address, uint8_t data, unsigned length) override {
    return cycle(kind, address, data, length);
  }
  void hold(Cycle length) override;

  Cycle now = 0;
  Activity activity;
  EventLog* log = nullptr;
  Probe* probe = nullptr;
  uint16_t pc = 0;  // of the instruction under way
  LoopWatch* watch = nullptr;
  bool snooped = false;
  bool disturbed = false;  // an access may have changed a device
  bool polled = false;     // an access promised that it had not

 private:
  Reply ask_devices(EventKind kind, uint16_t address, uint8_t data);
  void disturb();

  Memory& memory_;
  Devices& devices_;
};

}  // namespace hzlab::z80
