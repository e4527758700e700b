// The commands that set and remove breakpoints and watchpoints.
#include <algorithm>

#include "cli/debug/display.h"
#include "emu/base/text.h"

namespace hzlab::debug {
namespace {

enum class Access : uint8_t { kWrite, kRead, kEither };

// Takes "if CONDITION" off the end of the arguments.
std::string take_condition(Words& arguments) {
  const size_t at = std::find(arguments.begin(), arguments.end(), "if") - arguments.begin();
  std::string clause = join_words(arguments, at);
  arguments.resize(at);
  return clause;
}

Result<> add(Context& context, Point point, const std::string& clause) {
  point.cpu = context.history().here().cpu;
  if (context.history().cpu_count() > 1 && point.kind != Point::Kind::kSector) {
    point.description += " on " + context.machine().processor_info(point.cpu).name;
  }
  if (!clause.empty()) {
    const std::string condition = join_words(split_words(clause), 1);
    const bool has_data = point.kind == Point::Kind::kMemory || point.kind == Point::Kind::kPort;
    HZLAB_TRY(holds(context, condition, has_data ? std::optional<uint8_t>(0) : std::nullopt));
    point.description += " " + escape(clause);
    point.condition = [&context, condition](const Hit& hit) {
      return holds(context, condition, hit.event ? hit.event->data : 0);
    };
  }
  const std::string_view noun = point.kind == Point::Kind::kBreak ? "Breakpoint" : "Watchpoint";
  context.say("{} {}: {}", noun, context.debugger.add(point), point.description);
  return {};
}

template <bool kTemporary>
Result<> set_break(Context& context, const Words& given) {
  Words arguments = given;
  const std::string clause = take_condition(arguments);
  Point point{.temporary = kTemporary};
  point.first = HZLAB_TRY(evaluate(context, arguments.empty() ? "$pc" : join_words(arguments)));
  point.description = (kTemporary ? "once at " : "at ") + address_text(context, point.first);
  return add(context, std::move(point), clause);
}

// FIRST or FIRST,LAST
Result<> parse_range(const Context& context, const std::string& text, Point& point) {
  const size_t comma = text.find(',');
  point.first = point.last = HZLAB_TRY(evaluate(context, text.substr(0, comma)));
  if (comma != std::string::npos) point.last = HZLAB_TRY(evaluate(context, text.substr(comma + 1)));
  if (point.last < point.first) return fail("the range ends before it begins; give FIRST,LAST");
  if (point.kind == Point::Kind::kPort && point.last > UINT8_MAX) {
    return fail("ports go from 00 to FF");
  }
  const auto name = [&](uint16_t address) {
    return point.kind == Point::Kind::kPort ? fmt::format("port {:02X}", address)
                                            : address_text(context, address);
  };
  point.description += name(point.first);
  if (point.last != point.first) point.description += " to " + name(point.last);
  return {};
}

// sector [DRIVE [TRACK [SECTOR [SIDE]]]]
Result<> parse_sector(const Context& context, const Words& words, Point& point) {
  enum Position : uint8_t { kDrive = 1, kTrack, kSector, kSide, kCount };
  if (words.size() > kCount) return fail("a sector is DRIVE TRACK SECTOR SIDE; * means any");
  const auto given = [&](Position at) { return at < words.size() && words[at] != "*"; };
  Words parts;
  if (given(kDrive)) {
    const uint64_t drive = HZLAB_TRY(parse_count(words[kDrive]));
    const size_t drives = context.machine().drive_count();
    if (drive == 0 || drive > drives) return fail("the drives are 1 to {}", drives);
    point.sector.drive = drive - 1;
    parts.push_back(fmt::format("drive {}", drive));
  }
  if (given(kSide)) {
    const std::string side = to_lower(words[kSide]);
    if (side != "a" && side != "b" && side != "0" && side != "1") return fail("a side is A or B");
    point.sector.side = side == "b" || side == "1" ? 1 : 0;
    parts.push_back(fmt::format("side {}", "AB"[*point.sector.side]));
  }
  if (given(kTrack)) {
    point.sector.cylinder = HZLAB_TRY(parse_count(words[kTrack], UINT8_MAX));
    parts.push_back(fmt::format("track {}", *point.sector.cylinder));
  }
  if (given(kSector)) {
    point.sector.sector = HZLAB_TRY(parse_count(words[kSector], UINT8_MAX));
    parts.push_back(fmt::format("sector {}", *point.sector.sector));
  }
  point.description += parts.empty() ? "any sector" : join_words(parts);
  return {};
}

template <Access kAccess>
Result<> set_watch(Context& context, const Words& given) {
  Words arguments = given;
  const std::string clause = take_condition(arguments);
  if (arguments.empty()) return fail("give an address, `port PORT` or `sector DRIVE TRACK SECTOR`");
  Point point{.kind = Point::Kind::kMemory,
              .on_read = kAccess != Access::kWrite,
              .on_write = kAccess != Access::kRead};
  if (point.on_read) point.description = point.on_write ? "reads and " : "reads of ";
  if (point.on_write) point.description += "writes of ";
  if (arguments.front() == "sector") {
    point.kind = Point::Kind::kSector;
    HZLAB_TRY(parse_sector(context, arguments, point));
  } else if (arguments.front() == "port") {
    point.kind = Point::Kind::kPort;
    HZLAB_TRY(parse_range(context, join_words(arguments, 1), point));
  } else {
    HZLAB_TRY(parse_range(context, join_words(arguments), point));
  }
  return add(context, std::move(point), clause);
}

// Those named, or else all.
Result<std::vector<int>> chosen(Context& context, const Words& arguments) {
  const Points& points = context.debugger.points();
  std::vector<int> numbers;
  for (const std::string& word : arguments) {
    numbers.push_back(static_cast<int>(HZLAB_TRY(parse_count(word, INT32_MAX))));
    if (!points.contains(numbers.back())) {
      return fail("there is no breakpoint {}; try: info breakpoints", numbers.back());
    }
  }
  if (arguments.empty()) {
    for (const auto& entry : points) numbers.push_back(entry.first);
  }
  return numbers;
}

Result<> remove(Context& context, const Words& arguments) {
  for (const int number : HZLAB_TRY(chosen(context, arguments))) {
    context.debugger.points().erase(number);
  }
  return {};
}

template <bool kEnabled>
Result<> enable(Context& context, const Words& arguments) {
  for (const int number : HZLAB_TRY(chosen(context, arguments))) {
    context.debugger.points().at(number).enabled = kEnabled;
  }
  return {};
}

}  // namespace

std::vector<Verb> point_verbs() {
  constexpr std::string_view kAt = "[ADDR] [if CONDITION]";
  constexpr std::string_view kWhat = "WHAT [if CONDITION]";
  return {
      {"break", "b", kAt, "Stop before the instruction at an address", set_break<false>},
      {"tbreak", "", kAt, "The same, once", set_break<true>},
      {"watch", "", kWhat, "Stop at writes", set_watch<Access::kWrite>},
      {"rwatch", "", kWhat, "Stop at reads", set_watch<Access::kRead>},
      {"awatch", "", kWhat, "Stop at both", set_watch<Access::kEither>},
      {"delete", "d", "[NUMBER]...", "Remove breakpoints and watchpoints, or all", remove},
      {"disable", "dis", "[NUMBER]...", "Turn them off", enable<false>},
      {"enable", "", "[NUMBER]...", "Turn them on", enable<true>},
  };
}

}  // namespace hzlab::debug
