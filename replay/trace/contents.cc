#include "replay/trace/contents.h"

#include <algorithm>
#include <tuple>

namespace hzlab {

size_t input_weight(const Action& action) {
  constexpr size_t kAnyInput = 128;
  constexpr size_t kDiskette = size_t{1} << 20;
  if (std::holds_alternative<action::Insert>(action)) return kDiskette;
  const auto* poke = std::get_if<action::Poke>(&action);
  return kAnyInput + (poke != nullptr ? poke->bytes.size() : 0);
}

void Effects::add(const Journal& journal, size_t first_output, size_t first_violation) {
  const auto new_outputs = std::span(journal.outputs).subspan(first_output);
  outputs.insert(outputs.end(), new_outputs.begin(), new_outputs.end());
  for (const Violation& violation : std::span(journal.violations).subspan(first_violation)) {
    if (++violation_count <= kMaxChunkViolations) violations.push_back(violation);
  }
}

void Effects::sort() {
  std::stable_sort(outputs.begin(), outputs.end(), [](const Output& a, const Output& b) {
    return std::tie(a.cycle, a.channel) < std::tie(b.cycle, b.channel);
  });
}

}  // namespace hzlab
