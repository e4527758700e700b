#include "cli/debug/line_editor.h"

#include <histedit.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "cli/debug/interpreter.h"

namespace hzlab::debug {
namespace {

constexpr int kHistoryLines = 1000;

const char* prompt(EditLine* /*editor*/) { return "(hzlab) "; }

unsigned char complete(EditLine* editor, int /*key*/) {
  const LineInfo* const line = el_line(editor);
  const std::string_view typed(line->buffer, line->cursor - line->buffer);
  const Words names = complete_verb(typed);
  if (names.empty()) return CC_ERROR;
  std::string shared = names.front() + " ";
  for (const std::string& name : names) {
    while (!(name + " ").starts_with(shared)) shared.pop_back();
  }
  return el_insertstr(editor, shared.substr(typed.size()).c_str()) == 0 ? CC_REFRESH : CC_ERROR;
}

// Ctrl-C is a key here, since a signal that came just before a read would go unnoticed.
unsigned char abandon(EditLine* editor, int /*key*/) {
  const LineInfo* const line = el_line(editor);
  const auto length = static_cast<int>(line->lastchar - line->buffer);
  el_cursor(editor, length);
  el_deletestr(editor, length);
  return CC_REFRESH;
}

}  // namespace

struct LineEditor::Handles {
  // The prompt stays on the terminal when standard output is redirected.
  FILE* screen = isatty(STDOUT_FILENO) != 0 ? stdout : stderr;
  std::unique_ptr<::History, void (*)(::History*)> past{history_init(), history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor{el_init("hzlab", stdin, screen, stderr),
                                                        el_end};
};

LineEditor::LineEditor() : handles_(std::make_unique<Handles>()) {
  HistEvent event{};
  history(handles_->past.get(), &event, H_SETSIZE, kHistoryLines);
  history(handles_->past.get(), &event, H_SETUNIQUE, 1);
  EditLine* const editor = handles_->editor.get();
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_PROMPT, prompt);
  el_set(editor, EL_HIST, history, handles_->past.get());
  el_set(editor, EL_SIGNAL, 1);  // so that it restores the terminal
  el_set(editor, EL_ADDFN, "complete", "Complete a command's name", complete);
  el_set(editor, EL_BIND, "^I", "complete", nullptr);
  el_set(editor, EL_SETTY, "-d", "-intr", nullptr);
  el_set(editor, EL_ADDFN, "abandon", "Drop the line", abandon);
  el_set(editor, EL_BIND, "^C", "abandon", nullptr);
  el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
  el_source(editor, nullptr);
}

LineEditor::~LineEditor() = default;

std::optional<std::string> LineEditor::read() {
  while (true) {
    int length = 0;
    const char* const typed = el_gets(handles_->editor.get(), &length);
    if (typed == nullptr) {
      const bool interrupted = length < 0 && errno == EINTR;
      std::fputc('\n', handles_->screen);
      std::fflush(handles_->screen);
      if (interrupted) continue;
      return std::nullopt;
    }
    std::string line = join_words(split_words(typed));
    HistEvent event{};
    if (!line.empty()) history(handles_->past.get(), &event, H_ENTER, line.c_str());
    return line;
  }
}

}  // namespace hzlab::debug
