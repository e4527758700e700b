#pragma once

#include <deque>
#include <string_view>

#include "cli/raw_terminal.h"
#include "cli/run_loop.h"
#include "replay/script/typist.h"

namespace hzlab {

// A person at a terminal, which is in raw mode for as long as this lives.
class TerminalOperator final : public Operator {
 public:
  static constexpr std::string_view kEscapeKeyName = "Ctrl-]";

  Result<bool> advance(Driver driver, Cycle until) override;
  void pause(std::chrono::milliseconds time) override;

 private:
  void accept(std::string_view keys);
  Result<> type_if_due(Driver driver);

  RawTerminal terminal_;
  Typist typist_;
  std::deque<char> keys_;
  bool pasted_ = false;  // `keys_` has lines that came faster than a person types
  bool after_return_ = false;
  bool quitting_ = false;
};

}  // namespace hzlab
