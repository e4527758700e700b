#include "cli/debug/context.h"

#include <algorithm>
#include <sstream>

#include "emu/base/text.h"

namespace hzlab::debug {

Words split_words(std::string_view text) {
  std::istringstream stream{std::string(text)};
  Words words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

std::string join_words(const Words& words, size_t first) {
  std::string text;
  for (size_t i = first; i < words.size(); ++i) text += (i > first ? " " : "") + words[i];
  return text;
}

Result<const Verb*> find_verb(const std::vector<Verb>& verbs, std::string_view word,
                              std::string_view kind) {
  const std::string wanted = to_lower(word);
  const Verb* found = nullptr;
  Words candidates;
  for (const Verb& verb : verbs) {
    const Words aliases = split_words(verb.aliases);
    if (verb.name == wanted || std::count(aliases.begin(), aliases.end(), wanted) != 0)
      return &verb;
    if (!verb.name.starts_with(wanted)) continue;
    found = &verb;
    candidates.emplace_back(verb.name);
  }
  if (candidates.size() == 1) return found;
  if (candidates.empty()) return fail("there is no {} \"{}\"; try: help", kind, escape(word));
  return fail("\"{}\" could be any of: {}", escape(word), join_words(candidates));
}

Result<> run_verb(const Verb& verb, Context& context, const Words& arguments) {
  if (verb.arguments.empty() && !arguments.empty()) return fail("{} takes no arguments", verb.name);
  return verb.run(context, arguments);
}

}  // namespace hzlab::debug
