#include "emu/machine/config_reader.h"

#include <toml++/toml.h>

#include <algorithm>
#include <deque>
#include <optional>

#include "emu/base/text.h"

namespace hzlab {
namespace {

// toml++ recurses once for each part of a dotted key, and sets no limit of its own.
constexpr std::ptrdiff_t kMaxDots = 2000;
constexpr size_t kMaxQuoted = 40;
constexpr uint32_t kLastAddress = 0xFFFF;

void append(std::string& list, std::string_view item) {
  if (!list.empty()) list += ", ";
  list += item;
}

std::string quote(std::string_view word) {
  return fmt::format("\"{}\"", escape(word.substr(0, kMaxQuoted)));
}

// As it is written in a file, where numbers need no quotes.
std::string spell(const Choice& choice) {
  return parse_count(choice.name) ? std::string(choice.name) : quote(choice.name);
}

std::string spell_all(std::span<const Choice> choices) {
  std::string list;
  for (const Choice& choice : choices) append(list, spell(choice));
  return list;
}

std::string spell_switches(uint32_t on, uint32_t first, uint32_t step) {
  std::string list;
  for (uint32_t address = first; address <= kLastAddress; address += step, on >>= 1) {
    if (on & 1) append(list, fmt::format("0x{:04X}", address));
  }
  return fmt::format("[{}]", list);
}

std::optional<uint32_t> as_address(const toml::node& node, uint32_t max) {
  if (const auto hex = parse_hex(node.value_or(std::string_view()), max)) return *hex;
  const int64_t number = node.value_exact<int64_t>().value_or(-1);
  if (number < 0 || number > max) return std::nullopt;
  return number;
}

// A number means the same with quotes and without.
std::string as_word(const toml::node& node) {
  const auto number = node.value_exact<int64_t>();
  return number ? std::to_string(*number) : node.value_or(std::string());
}

const Choice* match(const toml::node& node, std::span<const Choice> choices) {
  const std::string word = as_word(node);
  for (const Choice& choice : choices) {
    if (to_lower(choice.name) == word) return &choice;
  }
  return nullptr;
}

}  // namespace

struct ConfigTable::Section {
  const toml::table* table;  // null if the file has none
  std::string path;          // with a dot at its end, or empty at the top
  std::string spelled;
  std::vector<std::string> known_keys;

  const toml::node* find(std::string_view key) const {
    return table != nullptr ? table->get(key) : nullptr;
  }

  const toml::node* take(std::string_view key) {
    known_keys.emplace_back(key);
    return find(key);
  }

  void spell_out(std::string_view key, std::string_view value) {
    spelled += fmt::format("{} = {}\n", key, value);
  }
};

struct ConfigTable::Document {
  std::string source;
  toml::table root;
  std::deque<Section> sections;
  std::optional<std::string> mistake;

  std::string locate(const toml::node* node, std::string_view text) const {
    if (node == nullptr) return fmt::format("{}: {}", source, text);
    return fmt::format("{}:{}: {}", source, node->source().begin.line, text);
  }

  std::optional<std::string> stray_key(const Section& section) const {
    if (section.table == nullptr) return std::nullopt;
    const auto& known = section.known_keys;
    for (const auto& entry : *section.table) {
      const std::string key(entry.first.str());
      if (std::find(known.begin(), known.end(), key) == known.end()) {
        std::string allowed;
        for (const std::string& name : known) append(allowed, name);
        return locate(&entry.second, fmt::format("unknown key {}; the keys here are {}",
                                                 quote(section.path + key), allowed));
      }
    }
    return std::nullopt;
  }
};

Result<ConfigTable> ConfigTable::parse(std::string_view text, std::string_view source) {
  if (text.size() > kMaxFileSize || std::count(text.begin(), text.end(), '.') > kMaxDots) {
    return fail("{}: too large for a machine file, which has at most {} bytes and {} full stops",
                source, kMaxFileSize, kMaxDots);
  }
  auto document = std::make_shared<Document>();
  document->source = source;
  try {
    document->root = toml::parse(to_lower(text));
  } catch (const toml::parse_error& error) {
    return fail("{}:{}: not valid TOML: {}", source, error.source().begin.line,
                escape(error.description()));
  }
  Section& top = document->sections.emplace_back(Section{&document->root});
  return ConfigTable(std::move(document), top);
}

bool ConfigTable::has(std::string_view key) const { return section_->find(key) != nullptr; }

void ConfigTable::refuse(std::string_view key, std::string_view why) {
  if (document_->mistake) return;
  const toml::node* node = section_->find(key);
  document_->mistake = document_->locate(node != nullptr ? node : section_->table,
                                         fmt::format("{}{} {}", section_->path, key, why));
}

bool ConfigTable::flag(std::string_view key, bool fallback) {
  bool value = fallback;
  if (const toml::node* node = section_->take(key)) {
    if (!node->is_boolean()) refuse(key, "must be true or false");
    value = node->value_exact<bool>().value_or(fallback);
  }
  section_->spell_out(key, value ? "true" : "false");
  return value;
}

uint64_t ConfigTable::count(std::string_view key, uint64_t fallback, uint64_t min, uint64_t max) {
  uint64_t value = fallback;
  if (const toml::node* node = section_->take(key)) {
    const Result<uint64_t> given = parse_count(as_word(*node), max);
    if (given && *given >= min) {
      value = *given;
    } else {
      refuse(key, fmt::format("must be a whole number from {} to {}", min, max));
    }
  }
  section_->spell_out(key, std::to_string(value));
  return value;
}

uint32_t ConfigTable::address(std::string_view key, uint32_t fallback, uint32_t max,
                              uint32_t multiple) {
  uint32_t value = fallback;
  if (const toml::node* node = section_->take(key)) {
    const auto given = as_address(*node, max);
    if (given && *given % multiple == 0) {
      value = *given;
    } else {
      refuse(key, fmt::format("must be from 0x00 to 0x{:02X}{}", max - max % multiple,
                              multiple > 1 ? fmt::format(" in steps of 0x{:X}", multiple) : ""));
    }
  }
  section_->spell_out(key, fmt::format("0x{:02X}", value));
  return value;
}

uint64_t ConfigTable::choose(std::string_view key, uint64_t fallback,
                             std::span<const Choice> choices) {
  uint64_t value = fallback;
  if (const toml::node* node = section_->take(key)) {
    if (const Choice* chosen = match(*node, choices)) {
      value = chosen->value;
    } else {
      refuse(key, "must be one of " + spell_all(choices));
    }
  }
  const auto chosen = std::find_if(choices.begin(), choices.end(),
                                   [value](const Choice& choice) { return choice.value == value; });
  if (chosen != choices.end()) section_->spell_out(key, spell(*chosen));
  return value;
}

uint32_t ConfigTable::switches(std::string_view key, uint32_t fallback, uint32_t first,
                               uint32_t step) {
  uint32_t value = fallback;
  if (const toml::node* node = section_->take(key)) {
    const toml::array* list = node->as_array();
    bool good = list != nullptr;
    value = 0;
    for (size_t i = 0; good && i < list->size(); ++i) {
      const auto given = as_address((*list)[i], kLastAddress);
      good = given && *given >= first && *given % step == 0;
      if (good) value |= 1U << (*given - first) / step;
    }
    if (!good) refuse(key, "must be a list drawn from " + spell_switches(~0U, first, step));
  }
  section_->spell_out(key, spell_switches(value, first, step));
  return value;
}

ConfigTable ConfigTable::table(std::string_view key) {
  const std::string path = section_->path + std::string(key);
  const toml::node* node = section_->take(key);
  const toml::table* found = node != nullptr ? node->as_table() : nullptr;
  if (node != nullptr && found == nullptr) refuse(key, fmt::format("must be a table: [{}]", path));
  return {document_, document_->sections.emplace_back(
                         Section{found, path + ".", fmt::format("\n[{}]\n", path)})};
}

std::vector<ConfigTable> ConfigTable::tables(std::string_view key, size_t fallback, size_t max) {
  const std::string path = section_->path + std::string(key);
  std::vector<const toml::table*> found(fallback);
  if (const toml::node* node = section_->take(key)) {
    if (node->is_array_of_tables() && node->as_array()->size() <= max) {
      found.clear();
      for (const toml::node& element : *node->as_array()) found.push_back(element.as_table());
    } else {
      refuse(key, fmt::format("must be 1 to {} tables, each headed [[{}]]", max, path));
    }
  }
  std::vector<ConfigTable> result;
  result.reserve(found.size());
  for (const toml::table* element : found) {
    result.push_back({document_, document_->sections.emplace_back(Section{
                                     element, path + ".", fmt::format("\n[[{}]]\n", path)})});
  }
  return result;
}

Result<std::string> ConfigTable::finish() {
  if (document_->mistake) return fail("{}", *document_->mistake);
  std::string spelled;
  for (const Section& section : document_->sections) {
    if (const auto stray = document_->stray_key(section)) return fail("{}", *stray);
    spelled += section.spelled;
  }
  return spelled;
}

}  // namespace hzlab
