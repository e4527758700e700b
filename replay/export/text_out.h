// Text that is too long to keep, on its way to a file or a pipe.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "emu/base/result.h"

namespace hzlab {

// It has its own hexadecimal and decimal, since fmt's take most of the time of a dump.
class TextOut {
 public:
  using Sink = std::function<Result<>(std::string_view text)>;

  explicit TextOut(Sink sink) : sink_(std::move(sink)) {}

  TextOut& add(std::string_view text) {
    buffer_ += text;
    return *this;
  }
  TextOut& add(char c) {
    buffer_ += c;
    return *this;
  }
  TextOut& padded(std::string_view text, size_t width);  // on the right
  TextOut& decimal(uint64_t value, size_t width = 0);    // padded on the left
  TextOut& hex(uint32_t value, int digits);
  TextOut& json_string(std::string_view text);  // bytes above 7FH are read as Latin-1

  Result<> flush_if_full() { return buffer_.size() < kFull ? Result<>() : flush(); }
  // Calls the sink even with nothing to write, so that it can say that its reader has gone.
  Result<> flush();

 private:
  static constexpr size_t kFull = size_t{64} << 10;

  Sink sink_;
  std::string buffer_;
};

}  // namespace hzlab
