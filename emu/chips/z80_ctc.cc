#include "emu/chips/z80_ctc.h"

#include <algorithm>

namespace hzlab {
namespace {

constexpr uint8_t kVectorBits = 0xF8;
constexpr uint8_t kAllChannels = (1U << Z80Ctc::kChannels) - 1;
// From the start of the write of its constant to T2 of the next machine cycle.
constexpr Cycle kTimerStartDelay = 5;
constexpr Period kSystemClock = {1, 1};

}  // namespace

// Every `step`th pulse of `clock`, beginning with its `first` since power-on.
struct Z80Ctc::Pulses {
  Period clock;
  uint64_t first = 0;
  uint64_t step = 0;

  // The `index`th, from 0.
  Cycle time(uint64_t index) const {
    return clock.running() ? clock.time_of(first + index * step) : kNever;
  }

  uint64_t through(Cycle at) const {
    if (!clock.running()) return 0;
    const uint64_t last = clock.pulses_in(at);
    return last < first ? 0 : (last - first) / step + 1;
  }
};

Z80Ctc::Pulses Z80Ctc::triggers(size_t channel) const {
  const Trigger& trigger = wiring_[channel];
  if (trigger.chained && channel > 0) return zeros(channel - 1);
  if (!trigger.oscillator.running()) return {};
  return {trigger.oscillator, trigger.oscillator.pulses_in(since_) + 1, 1};
}

Z80Ctc::Pulses Z80Ctc::decrements(size_t channel) const {
  const Counter& counter = counters_[channel];
  if (!counter.running) return {};
  if (counter.control & kCounterMode) return triggers(channel);
  const Cycle start = counter.awaits_trigger ? triggers(channel).time(0) : counter.timer_start;
  if (start == kNever) return {};
  const Cycle prescale = counter.control & kPrescale256 ? 256 : 16;
  const Cycle passed = since_ > start ? (since_ - start) / prescale : 0;
  return {kSystemClock, start + (passed + 1) * prescale, prescale};
}

Z80Ctc::Pulses Z80Ctc::zeros(size_t channel) const {
  const Counter& counter = counters_[channel];
  const Pulses in = decrements(channel);
  return {in.clock, in.first + counter.count * in.step, (counter.constant + 1U) * in.step};
}

uint8_t Z80Ctc::count_after(size_t channel, uint64_t decrements) const {
  const Counter& counter = counters_[channel];
  if (decrements <= counter.count) return counter.count - decrements;
  return counter.constant - (decrements - counter.count - 1) % (counter.constant + 1U);
}

// From the last channel to the first, since each is worked out from the old state of those before.
void Z80Ctc::rebase(Cycle at) {
  catch_up(at);
  for (size_t channel = kChannels; channel-- > 0;) {
    Counter& counter = counters_[channel];
    counter.count = count_after(channel, decrements(channel).through(at));
    if (const Cycle trigger = triggers(channel).time(0); counter.awaits_trigger && trigger <= at) {
      counter.awaits_trigger = false;
      counter.timer_start = trigger;
    }
  }
  since_ = at;
}

void Z80Ctc::reset() { *this = Z80Ctc(wiring_); }

void Z80Ctc::write(size_t channel, uint8_t value, Cycle at) {
  rebase(at);
  Counter& counter = counters_[channel];
  if (counter.expects_constant) {
    counter.expects_constant = false;
    counter.constant = value - 1;
    if (counter.running) return;  // the count in progress ends first
    counter.running = true;
    counter.count = counter.constant;
    counter.awaits_trigger = (counter.control & (kCounterMode | kTriggered)) == kTriggered;
    counter.timer_start = at + kTimerStartDelay;
  } else if (value & kControlWord) {
    write_control(channel, value);
  } else if (channel == 0) {
    vector_ = value & kVectorBits;
  }
}

void Z80Ctc::write_control(size_t channel, uint8_t value) {
  Counter& counter = counters_[channel];
  counter.control = value;
  counter.expects_constant = (value & kConstantFollows) != 0;
  if (value & kSoftwareReset) counter.running = counter.awaits_trigger = false;
  if (!(value & kInterruptEnable)) pending_ &= ~(1U << channel);
}

Reply Z80Ctc::read(size_t channel, Cycle at) const {
  const Pulses in = decrements(channel);
  const uint64_t passed = in.through(at);
  return {.data = static_cast<uint8_t>(count_after(channel, passed) + 1),
          .stable_until = in.time(passed)};
}

Cycle Z80Ctc::next_request(size_t channel) const {
  const bool may_ask = counters_[channel].control & kInterruptEnable && !(pending_ >> channel & 1);
  return may_ask ? zeros(channel).time(0) : kNever;
}

void Z80Ctc::catch_up(Cycle now) {
  for (size_t channel = 0; channel < kChannels; ++channel) {
    if (next_request(channel) <= now) pending_ |= 1U << channel;
  }
}

Cycle Z80Ctc::deadline() const {
  Cycle earliest = kNever;
  for (size_t channel = 0; channel < kChannels; ++channel) {
    earliest = std::min(earliest, next_request(channel));
  }
  return earliest;
}

Period Z80Ctc::output_period(size_t channel) const {
  const Pulses out = zeros(channel);
  return {out.clock.cycles * out.step, out.clock.pulses};
}

uint8_t Z80Ctc::acknowledge(int source, Cycle at) {
  rebase(at);
  pending_ &= ~(1U << source);
  return vector_ | source << 1;
}

void Z80Ctc::Counter::visit(StateVisitor& v) {
  v("control", control);
  v("expects_constant", expects_constant);
  v("running", running);
  v("awaits_trigger", awaits_trigger);
  v("constant", constant);
  v("count", count);
  v("timer_start", timer_start, kNever);
}

void Z80Ctc::visit(StateVisitor& v) {
  v("channels", counters_);
  v("vector", vector_);
  v("pending", pending_, kAllChannels);
  v("in_service", in_service_, kAllChannels);
  v("since", since_, kNever);
}

}  // namespace hzlab
