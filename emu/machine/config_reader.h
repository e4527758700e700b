// Reads a machine file, which is TOML and may be hostile.
//
// Each accessor gives the key's value, or the fallback if the key is absent or wrong, so a whole
// configuration can be read before finish() reports the first mistake with its file, line and
// allowed values. The whole file may be in any case.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "emu/base/result.h"

namespace hzlab {

// One of the values that a key may have.
struct Choice {
  template <class T>
  constexpr Choice(std::string_view word, T meaning)
      : name(word), value(static_cast<uint64_t>(meaning)) {}

  std::string_view name;
  uint64_t value;
};

class ConfigTable {
 public:
  static constexpr size_t kMaxFileSize = size_t{64} * 1024;

  // The top table. `source` is the file's name in messages.
  static Result<ConfigTable> parse(std::string_view text, std::string_view source);

  bool has(std::string_view key) const;

  bool flag(std::string_view key, bool fallback);
  uint64_t count(std::string_view key, uint64_t fallback, uint64_t min, uint64_t max);
  // 0xE800, or "E800" in quotes.
  uint32_t address(std::string_view key, uint32_t fallback, uint32_t max, uint32_t multiple = 1);
  template <class T>
  T choice(std::string_view key, T fallback, std::span<const Choice> choices) {
    return static_cast<T>(choose(key, static_cast<uint64_t>(fallback), choices));
  }
  // A list of the switches that are on, each named by an address: `first`, `first + step` and so
  // on to the end of memory. Gives a bit for each.
  uint32_t switches(std::string_view key, uint32_t fallback, uint32_t first, uint32_t step);

  // [key], which is empty if absent.
  ConfigTable table(std::string_view key);
  // Each [[key]]. If there is none, `fallback` empty ones.
  std::vector<ConfigTable> tables(std::string_view key, size_t fallback, size_t max);

  // Reports a value that cannot go with the others.
  void refuse(std::string_view key, std::string_view why);

  // On the top table, after reading everything. A key that was not asked for is a mistake. Gives
  // the file with every key spelled out.
  Result<std::string> finish();

 private:
  struct Document;
  struct Section;

  ConfigTable(std::shared_ptr<Document> document, Section& section)
      : document_(std::move(document)), section_(&section) {}

  uint64_t choose(std::string_view key, uint64_t fallback, std::span<const Choice> choices);

  std::shared_ptr<Document> document_;
  Section* section_;
};

}  // namespace hzlab
