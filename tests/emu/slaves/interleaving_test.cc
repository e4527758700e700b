// Random programs in which a master and its slaves race for the FIFO, interrupt and reset each
// other, and print.
#include <gtest/gtest.h>

#include <random>

#include "emu/machine/factory.h"
#include "tests/emu/slaves/code.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

constexpr Cycle kLength = 30 * kMillisecond;
constexpr Cycle kKeyInterval = 5 * kMillisecond;
constexpr char kSlaves[] =
    "[[slave]]\nwait_states = 'none'\n"
    "[[slave]]\nclock = '6MHz'\nwait_states = 'none'\nfifo = '1K'\n"
    "[[slave]]\nclock = '2MHz'\nram = '64K'\n";

// Every vector in page 8 leads to 0909H.
void add_handler(Code& code, const Code& handler) {
  code.pad_to(0x800).raw(Bytes(0x101, 0x09)).pad_to(0x909).raw(handler.bytes).reti();
}

Bytes master_program(std::mt19937& random) {
  Code code;
  code.vectors_in(0x08).enable();
  for (int i = 0; i < 60; ++i) {
    const uint8_t base = 0x80 + 4 * (random() % 3);
    switch (random() % 8) {
      case 0: code.in(base + 1).store(0x4000 + i); break;
      case 1: code.in(base + 2); break;
      case 2: code.out(base + 1, {static_cast<uint8_t>(random())}); break;
      case 3: code.out(base + random() % 4); break;
      case 4: code.in(base + (random() % 8 == 0 ? 3 : 0)); break;
      case 5: code.out(base).delay(random()); break;
      case 6: code.disable().delay(random()).enable(); break;
      default: code.delay(random()); break;
    }
  }
  if (random() % 4 == 0) code.halt();
  add_handler(code.jump(0), Code().in(0x80).in(0x84).in(0x88).in(0x85).out(0x00));
  return code.bytes;
}

Bytes slave_program(std::mt19937& random) {
  Code code;
  code.vectors_in(0x08).with_word(0x31, 0x3000).out(0x08, {0x47, 1});
  code.out(1, {4, 0x44, 3, 0xC1, 5, 0x68}).out(5, {0x0F}).out(7, {0xCF, 0xFF, 0x97, 0xDF});
  code.out(0x09, {0x87, static_cast<uint8_t>(100 + random() % 100)}).enable();
  const auto loop = static_cast<uint16_t>(code.bytes.size());
  code.out(0x18).await(1, 0x04, true).in(0x0C).out(0);
  for (int i = 0; i < 30; ++i) {
    switch (random() % 12) {
      case 0: code.in(0x0C).store(0x8000 + i); break;
      case 1: code.in(0x09).out(0x0C); break;
      case 2: code.out(0x10); break;
      case 3: code.out(0x18); break;
      case 4: code.in(0).out(4); break;
      case 5: code.await(1, 0x04, true).out(0); break;
      case 6: code.map(0x8000, random()); break;
      case 7: code.halt(); break;
      case 8: code.await(6, 0x80, false).out(0x14); break;
      default: code.delay(random() % 64); break;
    }
  }
  add_handler(code.jump(loop), Code().raw({0xF5}).in(0x09).out(0x0C).raw({0xF1}));
  return code.bytes;
}

struct Trial {
  Trial(uint32_t seed, bool stepwise) {
    std::mt19937 random(seed);
    setup = must(machine_file_setup(kSlaves, "slaves"));
    setup.firmware["slave"] = slave_program(random);
    machine = must(make_machine(setup));
    must(machine->apply(action::Poke{0, master_program(random)}));
    must(machine->apply(action::Jump{0}));
    machine->set_stepwise(stepwise);
    for (size_t cpu = 0; cpu < logs.size(); ++cpu) machine->processors()[cpu]->set_log(&logs[cpu]);
    machine->journal().stops_on_output = true;
  }

  // In slices of up to `longest`. Returns the cycles at which an output stopped it.
  std::vector<Cycle> run_to(Cycle end, Cycle longest) {
    std::vector<Cycle> stops;
    while (machine->now() < end) {
      const Cycle slice = longest >= kLength ? longest : 1 + slicer() % longest;
      machine->run(std::min(end, machine->now() + slice));
      if (machine->journal().stop) stops.push_back(machine->now());
    }
    return stops;
  }

  EventBlock take(size_t cpu) { return logs[cpu].take(machine->processors()[cpu]->now()); }

  Setup setup;
  std::unique_ptr<Machine> machine;
  std::vector<EventLog> logs = std::vector(4, EventLog(0));
  std::minstd_rand slicer{1};
};

TEST(InterleavingTest, SlicingAndStepwiseChangeNothing) {
  size_t master_interrupts = 0;
  size_t slave_outputs = 0;
  for (uint32_t seed = 0; seed < 8; ++seed) {
    for (const auto& [longest, stepwise] :
         {std::pair<Cycle, bool>(kLength, true), std::pair<Cycle, bool>(7, false),
          std::pair<Cycle, bool>(3000, false)}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", slices of " << longest);
      Trial whole(seed, false);
      Trial sliced(seed, stepwise);
      for (Cycle end = kKeyInterval + seed; end < kLength; end += kKeyInterval + 1) {
        ASSERT_EQ(whole.run_to(end, kLength), sliced.run_to(end, longest));
        ASSERT_EQ(hash_state(*whole.machine), hash_state(*sliced.machine));
        for (size_t cpu = 0; cpu < whole.logs.size(); ++cpu) {
          ASSERT_FALSE(first_difference(whole.take(cpu), sliced.take(cpu))) << "cpu " << cpu;
        }
        const action::Receive key{static_cast<Channel>(3 + 3 * (end % 3)), 'k'};
        must(whole.machine->apply(key));
        must(sliced.machine->apply(key));
      }
      const std::vector<Output>& outputs = whole.machine->journal().outputs;
      ASSERT_EQ(outputs, sliced.machine->journal().outputs);
      EXPECT_TRUE(std::is_sorted(outputs.begin(), outputs.end(),
                                 [](const auto& a, const auto& b) { return a.cycle < b.cycle; }));
      for (const Output& output : outputs)
        ++(output.channel < 3 ? master_interrupts : slave_outputs);
    }
  }
  EXPECT_GT(master_interrupts, 100);
  EXPECT_GT(slave_outputs, 100);
}

TEST(InterleavingTest, ASavedStateCarriesOnAlikeInAUsedMachine) {
  for (uint32_t seed = 0; seed < 8; ++seed) {
    Trial first(seed, false);
    Trial second(seed, false);
    first.run_to(kLength / 2 + Cycle{seed} * 333, kLength);
    second.run_to(kLength, kLength);
    must(load_state(*second.machine, save_state(*first.machine)));
    for (Trial* trial : {&first, &second}) {
      trial->machine->journal().outputs.clear();
      trial->run_to(kLength, kLength);
    }
    EXPECT_EQ(hash_state(*first.machine), hash_state(*second.machine)) << seed;
    EXPECT_EQ(first.machine->journal().outputs, second.machine->journal().outputs) << seed;
  }
}

}  // namespace
}  // namespace hzlab
