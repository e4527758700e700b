// HTML and SVG, built so that text cannot become markup by an oversight: the pattern must be a
// literal, and every string put into it is escaped.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <type_traits>

#include "emu/bus/time.h"

namespace hzlab::report {

// Safe in an element or a quoted attribute. Control characters become their pictures.
std::string escape_html(std::string_view text);

class Markup {
 public:
  template <class T>
  using Safe = std::conditional_t<std::is_arithmetic_v<T>, T, std::string>;

  template <class... Args>
  void add(fmt::format_string<Safe<Args>...> pattern, const Args&... args) {
    text_ += fmt::format(pattern, safe(args)...);
  }

  const std::string& text() const { return text_; }

 private:
  template <class T>
  static Safe<T> safe(const T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      return value;
    } else if constexpr (std::is_same_v<T, Markup>) {
      return value.text_;
    } else {
      return escape_html(value);
    }
  }

  std::string text_;
};

// "1.250 s"
std::string seconds(Cycle cycles);

}  // namespace hzlab::report
