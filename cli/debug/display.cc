#include "cli/debug/display.h"

#include "emu/base/text.h"
#include "emu/z80/disassembler.h"

namespace hzlab::debug {
namespace {

// A symbol file does not tell constants from labels, and a smaller operand is seldom an address.
constexpr uint16_t kLowestNamedOperand = 0x100;

std::string access_text(const Context& context, const Stop& stop, const BusEvent& event) {
  std::string text(kind_name(event.kind));
  if (is_port_access(event.kind)) {
    text += fmt::format(" port {:02X} = ", event.address & UINT8_MAX);
  } else {
    text += fmt::format(" {} = ", address_text(context, event.address));
  }
  text += fmt::format("{:02X}", event.data);
  if (stop.old_value) text += fmt::format(" (was {:02X})", *stop.old_value);
  const AccessMeaning meaning = context.machine().describe(stop.hit.moment.cpu, event);
  return meaning.text.empty() ? text : fmt::format("{} ({})", text, meaning.text);
}

void show_hit(Context& context, const Stop& stop) {
  const Hit& hit = stop.hit;
  if (hit.is_breakpoint) return context.say("Breakpoint {}", stop.number);
  context.say("Watchpoint {}: {}, at {}", stop.number,
              hit.event ? access_text(context, stop, *hit.event) : hit.what,
              address_text(context, hit.pc));
}

}  // namespace

std::string address_text(const Context& context, uint16_t address) {
  const std::string name = context.symbols.locate(address);
  return fmt::format("{:04X}", address) + (name.empty() ? "" : fmt::format(" <{}>", name));
}

std::string instruction_text(const Context& context, Location& location) {
  const uint16_t address = location.address;
  if (!peek(context, location)) return fmt::format("{:04X}  --", location.address++);
  Bytes bytes;
  for (size_t i = 0; i < z80::kMaxInstructionBytes; ++i) {
    bytes.push_back(peek(context, location, i).value_or(0));
  }
  const bool jumps = z80::disassemble(address, bytes).target.has_value();
  const z80::Instruction instruction = z80::disassemble(address, bytes, [&](uint16_t operand) {
    return jumps || operand >= kLowestNamedOperand ? context.symbols.name_at(operand) : "";
  });
  std::string code;
  for (size_t i = 0; i < instruction.length; ++i) code += fmt::format("{:02X}", bytes[i]);
  location.address += instruction.length;
  const size_t width = context.symbols.all().empty() ? 0 : 26;
  return fmt::format("{:{}}  {:8}  {}", address_text(context, address), std::max<size_t>(width, 1),
                     code, instruction.text);
}

void show_place(Context& context) {
  const History& history = context.history();
  const Moment here = history.here();
  const std::string cpu =
      history.cpu_count() > 1 ? context.machine().processor_info(here.cpu).name + " " : "";
  Location location{history.registers().pc};
  context.say("[{}cycle {}] {}{}", cpu, here.time, instruction_text(context, location),
              history.registers().halted ? "  (halted)" : "");
}

void show_stop(Context& context, const Stop& stop) {
  context.stop = stop;
  switch (stop.reason) {
    case Stop::Reason::kArrived: break;
    case Stop::Reason::kPoint: show_hit(context, stop); break;
    case Stop::Reason::kTraceStart: context.say("The trace starts here."); break;
    case Stop::Reason::kTraceEnd: context.say("The trace ends here."); break;
  }
  show_place(context);
}

}  // namespace hzlab::debug
