#include "host/text_file.h"

#include "tests/support/results.h"

namespace hzlab {
namespace {

using namespace std::string_view_literals;

std::string decoded(std::string_view bytes) { return must(decode_text(as_bytes(bytes))); }

TEST(DecodeText, EveryUsualFormGivesTheSameText) {
  for (const std::string_view form : {
           "a\n\xC3\xA9\n"sv,
           "\xEF\xBB\xBF"
           "a\r\n\xC3\xA9\r\n"sv,
           "a\r\xE9\r"sv,
           "a\r\r\n\xE9\r\n\x1A\x1A"sv,
           "\xFF\xFE"
           "a\0\r\0\n\0\xE9\0\n\0"sv,
           "\xFE\xFF\0a\0\n\0\xE9\0\n"sv,
           "a\0\n\0\xE9\0\n\0"sv,
           "\0a\0\n\0\xE9\0\n"sv,
       }) {
    EXPECT_EQ(decoded(form), "a\n\xC3\xA9\n");
  }
}

TEST(DecodeText, LegacyBytesAreWindows1252) {
  EXPECT_EQ(decoded("\x80"), "\u20AC");
  EXPECT_EQ(decoded("\x81"), "\xC2\x81");
  EXPECT_EQ(decoded(""), "");
}

TEST(DecodeText, RefusesWhatIsNotText) {
  EXPECT_TRUE(fails_with(decode_text(as_bytes("PK\3\4\0\0abcdefgh"sv)), "binary"));
  EXPECT_TRUE(fails_with(decode_text(Bytes(512)), "binary"));
  EXPECT_TRUE(fails_with(decode_text(as_bytes("\xFF\xFEx\0y"sv)), "UTF-16"));
}

}  // namespace
}  // namespace hzlab
