// Lines from the terminal, with libedit's editing and history, and Tab for a command's name.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace hzlab::debug {

class LineEditor {
 public:
  LineEditor();
  ~LineEditor();

  // Nothing once the input has ended. Ctrl-C drops the line being typed.
  std::optional<std::string> read();

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace hzlab::debug
