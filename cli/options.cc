#include "cli/options.h"

#include <algorithm>

#include "emu/base/text.h"

namespace hzlab {
namespace {

constexpr uint64_t kMostJobs = 256;

Result<std::string> not_empty(const std::string& text) {
  if (text.empty()) return fail("the value is empty; give one");
  return text;
}

}  // namespace

std::vector<std::string> Option::spellings() const {
  const size_t comma = name.find(',');
  if (comma == std::string::npos) return {name};
  return {name.substr(0, comma), name.substr(comma + 1)};
}

Option& Options::custom(std::string name, std::string value, std::string help,
                        Option::Accept accept) {
  list_.push_back({std::move(name), std::move(value), std::move(help), std::move(accept)});
  return list_.back();
}

Option& Options::flag(std::string name, std::string help, bool& target) {
  return custom(std::move(name), "", std::move(help), [&target](const std::string&) -> Result<> {
    target = true;
    return {};
  });
}

Option& Options::text(std::string name, std::string value, std::string help, std::string& target) {
  return custom(std::move(name), std::move(value), std::move(help),
                [&target](const std::string& given) -> Result<> {
                  target = HZLAB_TRY(not_empty(given));
                  return {};
                });
}

Option& Options::texts(std::string name, std::string value, std::string help,
                       std::vector<std::string>& target) {
  Option& option = custom(std::move(name), std::move(value), std::move(help),
                          [&target](const std::string& given) -> Result<> {
                            target.push_back(HZLAB_TRY(not_empty(given)));
                            return {};
                          });
  option.repeats = true;
  return option;
}

Option& Options::count(std::string name, std::string help, std::optional<uint64_t>& target,
                       uint64_t max) {
  return custom(std::move(name), "N", std::move(help),
                [&target, max](const std::string& given) -> Result<> {
                  target = HZLAB_TRY(parse_count(given, max));
                  return {};
                });
}

Option& Options::positive(std::string name, std::string help, std::optional<uint64_t>& target,
                          uint64_t max) {
  return custom(std::move(name), "N", std::move(help),
                [&target, max](const std::string& given) -> Result<> {
                  target = HZLAB_TRY(parse_count(given, max));
                  if (target == 0U) return fail("it must be at least 1");
                  return {};
                });
}

Option& Options::address(std::string name, std::string help, std::optional<uint16_t>& target) {
  return custom(std::move(name), "ADDR", std::move(help),
                [&target](const std::string& given) -> Result<> {
                  target = static_cast<uint16_t>(HZLAB_TRY(parse_hex(given, UINT16_MAX)));
                  return {};
                });
}

Option& Options::one_of(std::string name, std::string help, const std::vector<std::string>& words,
                        const std::function<void(size_t)>& choose) {
  std::string value;
  for (const std::string& word : words) value += (value.empty() ? "" : "|") + word;
  Option& option = custom(std::move(name), value, std::move(help),
                          [words, value, choose](const std::string& given) -> Result<> {
                            const auto found =
                                std::find(words.begin(), words.end(), to_lower(given));
                            if (found == words.end()) {
                              return fail("\"{}\" is not one of {}", escape(given), value);
                            }
                            choose(found - words.begin());
                            return {};
                          });
  option.choices = words;
  return option;
}

void Options::jobs(std::string help, std::optional<uint64_t>& target) {
  positive("-j,--jobs", std::move(help), target, kMostJobs);
}

void Options::json(bool& target) { flag("--json", "Report as JSON on standard output", target); }

void Options::machine(std::string& target) {
  text("--machine", "NAME|FILE", "A machine from `hzlab machine list`, or a machine file", target);
}

void Options::stats(std::string& target) {
  text("--stats", "OUT.json", "Write cycles, instructions, violations and the state hash", target);
}

void Options::stepwise(bool& target) {
  flag("--stepwise", "Turn off batching and loop skipping: slower, with the same result", target);
}

}  // namespace hzlab
