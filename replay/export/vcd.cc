// A signal changes when a bus cycle starts and holds until the next; T-states are not drawn.
#include <algorithm>
#include <array>
#include <bit>

#include "replay/export/formats.h"

namespace hzlab {
namespace {

constexpr uint64_t kNanosecondsASecond = 1'000'000'000;

struct Signal {
  std::string_view name;
  int width;
};

constexpr std::array<Signal, 10> kBusSignals = {{{"addr", 16},
                                                 {"data", 8},
                                                 {"pc", 16},
                                                 {"m1", 1},
                                                 {"mreq", 1},
                                                 {"iorq", 1},
                                                 {"rd", 1},
                                                 {"wr", 1},
                                                 {"busak", 1},
                                                 {"cycle_toggle", 1}}};
constexpr size_t kToggle = kBusSignals.size() - 1;

std::array<uint32_t, kToggle> levels(const TraceEvent& event) {
  const EventKind kind = event.bus.kind;
  const bool ack = kind == EventKind::kAck;
  const bool iorq = is_port_access(kind) || ack;
  const bool wr = is_memory_write(kind) || kind == EventKind::kOut || kind == EventKind::kDmaOut;
  const bool m1 = begins_instruction(kind) || kind == EventKind::kPrefixedFetch;
  const bool busak = kind >= EventKind::kDmaRead;
  return {event.bus.address, event.bus.data, event.pc, m1, !iorq, iorq, !wr && !ack, wr, busak};
}

std::string identifier(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name;
}

class Waves {
 public:
  explicit Waves(TextOut& out) : out_(out) {}

  void declare(const Signal& signal) {
    constexpr size_t kLetters = 26;
    std::string code;
    for (size_t rest = wires_.size(); code.empty() || rest > 0; rest /= kLetters) {
      code += static_cast<char>('a' + rest % kLetters);
    }
    const std::string bits = signal.width > 1 ? fmt::format(" [{}:0]", signal.width - 1) : "";
    out_.add(fmt::format("$var wire {} {} {}{} $end\n", signal.width, code, signal.name, bits));
    wires_.push_back({code + "\n", signal.width});
  }

  // Processors overrun a slice by different amounts, and time may not go back.
  void advance(Cycle cycle, uint64_t hertz) {
    const uint64_t time =
        cycle / hertz * kNanosecondsASecond + cycle % hertz * kNanosecondsASecond / hertz;
    if (time_ && time <= *time_) return;
    time_ = time;
    out_.add('#').decimal(time).add('\n');
  }

  void set(size_t index, uint32_t value) {
    Wire& wire = wires_[index];
    if (wire.value == value) return;
    wire.value = value;
    if (wire.width > 1) out_.add('b');
    for (int bit = static_cast<int>(std::bit_width(value | 1)); bit-- > 0;) {
      out_.add(static_cast<char>('0' + (value >> bit & 1)));
    }
    if (wire.width > 1) out_.add(' ');
    out_.add(wire.code);
  }

  void toggle(size_t index) { set(index, wires_[index].value.value_or(0) ^ 1); }

 private:
  struct Wire {
    std::string code;
    int width = 1;
    std::optional<uint32_t> value;
  };

  TextOut& out_;
  std::vector<Wire> wires_;
  std::optional<uint64_t> time_;
};

}  // namespace

Result<> export_vcd(Timeline& timeline, CycleRange range, TextOut& out) {
  Machine& machine = timeline.machine();
  Waves waves(out);
  out.add("$version hzlab $end\n$timescale 1ns $end\n");
  for (size_t cpu = 0; cpu < machine.processors().size(); ++cpu) {
    out.add(fmt::format("$scope module {} $end\n", identifier(machine.processor_info(cpu).name)));
    for (const Signal& signal : kBusSignals) waves.declare(signal);
    out.add("$upscope $end\n");
  }
  out.add("$enddefinitions $end\n");

  waves.advance(std::max(range.from, timeline.start()), kSecond);
  const auto write_slice = [&](const Slice& slice) -> Result<Scan> {
    SliceCursor cursor(slice);
    while (const std::optional<TraceEvent> event = cursor.next()) {
      waves.advance(event->bus.cycle, slice.processors[event->cpu].hertz);
      size_t wire = event->cpu * kBusSignals.size();
      for (const uint32_t level : levels(*event)) waves.set(wire++, level);
      waves.toggle(wire);
      HZLAB_TRY(out.flush_if_full());
    }
    return Scan::kContinue;
  };
  HZLAB_TRY(timeline.scan({range.from, range.to}, write_slice));
  waves.advance(std::min(range.to, timeline.end()), kSecond);
  return out.flush();
}

}  // namespace hzlab
