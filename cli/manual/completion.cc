#include "cli/manual/manual.h"

namespace hzlab {
namespace {

// `words` is keyed by a command, or by a command and a flag that takes a value. Where it offers
// nothing, bash completes file names.
constexpr std::string_view kScript = R"(# Bash completion for hzlab.
_hzlab() {{
  local -A words=(
{}  )
  local path=hzlab word current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    [[ $word != -* && ${{words["$path $word"]+known}} ]] && path+=" $word"
  done
  local offered=${{words[$path]}}
  if [[ $previous == -* && ${{words["$path $previous"]+known}} ]]; then
    offered=${{words["$path $previous"]}}
  elif [[ $offered == -* && $current != -* ]]; then
    offered=
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$current")
}}
complete -o default -F _hzlab hzlab
)";

std::string entry(const std::string& key, const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : " ") + word;
  return fmt::format("    ['{}']='{}'\n", key, list);
}

std::string entries(const Command& command, const std::string& path) {
  std::string below;
  std::vector<std::string> words;
  for (const Command& child : command.subcommands) {
    words.push_back(child.help.name);
    below += entries(child, path + " " + child.help.name);
  }
  for (const Option& option : command.options) {
    if (option.positional()) continue;
    for (const std::string& name : option.spellings()) {
      if (name.starts_with("--")) words.push_back(name);
      if (!option.value.empty()) below += entry(fmt::format("{} {}", path, name), option.choices);
    }
  }
  words.emplace_back("--help");
  return entry(path, words) + below;
}

}  // namespace

std::string bash_completion(const Command& root) {
  return fmt::format(kScript, entries(root, root.help.name));
}

}  // namespace hzlab
