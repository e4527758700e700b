#include "replay/report/markup.h"

namespace hzlab::report {

std::string escape_html(std::string_view text) {
  constexpr int kControlPictures = 0x2400;
  constexpr char kDelete = 0x7F;
  std::string safe;
  for (const char c : text) {
    switch (c) {
      case '&': safe += "&amp;"; break;
      case '<': safe += "&lt;"; break;
      case '>': safe += "&gt;"; break;
      case '"': safe += "&quot;"; break;
      case '\'': safe += "&#39;"; break;
      case kDelete: safe += "&#x2421;"; break;
      default:
        if (static_cast<uint8_t>(c) < ' ') {
          safe += fmt::format("&#x{:X};", kControlPictures + c);
        } else {
          safe += c;
        }
    }
  }
  return safe;
}

std::string seconds(Cycle cycles) {
  return fmt::format("{}.{:03} s", cycles / kSecond, cycles % kSecond / kMillisecond);
}

}  // namespace hzlab::report
