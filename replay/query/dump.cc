#include "replay/query/dump.h"

#include <algorithm>

#include "emu/base/text.h"
#include "replay/script/script.h"

namespace hzlab {
namespace {

// All but the inputs, which come before the events of their cycle instead of after.
std::vector<Remark> effects_in(const Slice& slice, const DumpOptions& options,
                               const std::vector<std::string>& channels) {
  std::vector<Remark> remarks;
  for (const Note& note : slice.notes) {
    if (!options.device.empty() && note.device != options.device) continue;
    remarks.push_back({note.cycle, "note", note.device, note.text});
  }
  if (options.remarks.outputs) {
    for (const Output& output : slice.outputs) {
      remarks.push_back({output.cycle, "output", channels.at(output.channel),
                         fmt::format("\"{}\"", escape(as_text({&output.byte, 1})))});
    }
  }
  for (const Violation& violation : slice.violations) {
    if (!options.remarks.violations) break;
    if (options.events.cpu && options.events.cpu != violation.cpu) continue;
    remarks.push_back({violation.cycle, "violation", violation.rule,
                       fmt::format("{} (PC {:04X})", violation.detail, violation.pc)});
  }
  std::stable_sort(remarks.begin(), remarks.end(),
                   [](const Remark& a, const Remark& b) { return a.cycle < b.cycle; });
  return remarks;
}

// A program that was loaded would fill the screen.
std::string brief(const Action& action) {
  constexpr size_t kShownBytes = 16;
  const auto* poke = std::get_if<action::Poke>(&action);
  if (poke == nullptr || poke->bytes.size() <= kShownBytes) return format_action(action);
  const Bytes first(poke->bytes.begin(), poke->bytes.begin() + kShownBytes);
  return fmt::format("{} ... ({} bytes)", format_action(action::Poke{poke->address, first}),
                     poke->bytes.size());
}

}  // namespace

Result<uint64_t> dump(Timeline& timeline, const DumpOptions& options, TextOut& out) {
  Machine& machine = timeline.machine();
  const std::vector<std::string> channels = machine.channels();
  EventFilter filter = options.events;
  if (!options.device.empty()) {
    filter.accept = [&](uint8_t cpu, const BusEvent& event) {
      return (!options.events.accept || options.events.accept(cpu, event)) &&
             machine.describe(cpu, event).device == options.device;
    };
  }

  Listing listing(machine, options.style, out);
  uint64_t rows = 0;
  const auto add = [&](const auto& row) {
    if (rows == options.limit) return;
    if (rows++ == 0 && options.style == Listing::Style::kTable) {
      listing.heading();
      out.add('\n');
    }
    listing.add(row);
    out.add('\n');
  };
  const ScanOptions scan{.from = options.range.from,
                         .to = options.range.to,
                         .events = filter.kinds != 0,
                         .notes = options.remarks.notes};
  const auto write_slice = [&](const Slice& slice) -> Result<Scan> {
    for (const Input& input : slice.inputs) {
      if (options.remarks.inputs) add(Remark{input.cycle, "input", "", brief(input.action)});
    }
    const std::vector<Remark> effects = effects_in(slice, options, channels);
    auto effect = effects.begin();
    SliceCursor cursor(slice, filter);
    for (auto event = cursor.next(); event && rows < options.limit; event = cursor.next()) {
      for (; effect != effects.end() && effect->cycle < event->time; ++effect) add(*effect);
      add(explain(machine, cursor, *event));
      HZLAB_TRY(out.flush_if_full());
    }
    for (; effect != effects.end(); ++effect) add(*effect);
    HZLAB_TRY(out.flush());
    return rows < options.limit ? Scan::kContinue : Scan::kStop;
  };
  HZLAB_TRY(timeline.scan(scan, write_slice));
  return rows;
}

}  // namespace hzlab
