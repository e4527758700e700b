#include "replay/query/listing.h"

#include <algorithm>

namespace hzlab {
namespace {

constexpr size_t kCycleWidth = 12;
constexpr size_t kKindWidth = 10;

}  // namespace

EventRow explain(const Machine& machine, const SliceCursor& cursor, const TraceEvent& event) {
  return {event, begins_instruction(event.bus.kind) ? cursor.instruction() : std::string(),
          machine.describe(event.cpu, event.bus)};
}

Listing::Listing(Machine& machine, Style style, TextOut& out) : style_(style), out_(out) {
  const size_t count = machine.processors().size();
  for (size_t cpu = 0; cpu < count; ++cpu) {
    cpus_.push_back(machine.processor_info(cpu).name);
    if (count > 1) cpu_width_ = std::max(cpu_width_, cpus_.back().size() + 2);
  }
}

void Listing::heading() {
  out_.add(fmt::format("{:>{}}  ", "cycle", kCycleWidth));
  if (cpu_width_ > 0) out_.padded("cpu", cpu_width_);
  out_.add("pc    ").padded("kind", kKindWidth).add("addr data");
}

void Listing::begin_row(Cycle cycle, std::string_view cpu) {
  out_.decimal(cycle, kCycleWidth).add("  ");
  if (cpu_width_ > 0) out_.padded(cpu, cpu_width_);
}

void Listing::add(const EventRow& row) {
  if (style_ == Style::kJson) return add_json(row);
  const TraceEvent& event = row.event;
  begin_row(event.time, cpus_[event.cpu]);
  out_.hex(event.pc, 4).add("  ").padded(kind_name(event.bus.kind), kKindWidth);
  out_.hex(event.bus.address, 4).add(' ').hex(event.bus.data, 2);
  if (!row.instruction.empty()) out_.add("    ").add(row.instruction);
  // Code that runs from a device's PROM would be lost among its name.
  if (row.meaning.device.empty() || event.bus.kind <= EventKind::kOperand) return;
  out_.add("    ").add(row.meaning.device).add(": ").add(row.meaning.text);
}

void Listing::add_json(const EventRow& row) {
  const TraceEvent& event = row.event;
  out_.add("{\"cycle\":").decimal(event.time);
  out_.add(R"(,"kind":")").add(kind_name(event.bus.kind));
  out_.add(R"(","addr":)").decimal(event.bus.address).add(",\"data\":").decimal(event.bus.data);
  out_.add(",\"pc\":").decimal(event.pc).add(",\"cpu\":").decimal(event.cpu);
  if (event.cpu != 0) out_.add(",\"cpu_cycle\":").decimal(event.bus.cycle);
  if (!row.instruction.empty()) out_.add(",\"instruction\":").json_string(row.instruction);
  if (!row.meaning.device.empty()) {
    out_.add(",\"device\":").json_string(row.meaning.device);
    out_.add(",\"text\":").json_string(row.meaning.text);
  }
  out_.add('}');
}

void Listing::add(const Remark& remark) {
  if (style_ == Style::kJson) {
    out_.add("{\"cycle\":").decimal(remark.cycle).add(",\"kind\":").json_string(remark.kind);
    if (!remark.device.empty()) {
      out_.add(remark.kind == "violation" ? ",\"rule\":" : ",\"device\":");
      out_.json_string(remark.device);
    }
    out_.add(",\"text\":").json_string(remark.text).add('}');
    return;
  }
  begin_row(remark.cycle, "");
  out_.add("      ").padded(remark.kind, kKindWidth + std::string_view("0000 00    ").size());
  if (!remark.device.empty()) out_.add(remark.device).add(": ");
  out_.add(remark.text);
}

}  // namespace hzlab
