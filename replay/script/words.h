// The words and strings of one line of a script.
#pragma once

#include <string>
#include <string_view>

#include "emu/base/result.h"

namespace hzlab {

class Words {
 public:
  explicit Words(std::string_view line) : rest_(line) { skip_space(); }

  // Whether nothing but a comment is left.
  bool empty() const { return rest_.empty() || rest_.front() == '#'; }

  // `what` names the wanted thing in the error: "an address".
  Result<std::string_view> word(std::string_view what);
  // In lower case.
  Result<std::string> keyword(std::string_view what);
  // ASCII in double quotes, with \r \n \t \\ \" \xNN.
  Result<std::string> text();
  // A word, or anything in double quotes. Only \\ and \" are escapes.
  Result<std::string> path();

  Result<> end() const;

 private:
  void skip_space();
  Result<std::string_view> quoted();

  std::string_view rest_;
};

}  // namespace hzlab
