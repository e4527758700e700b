#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

std::string shown(const std::string& machine) {
  const Outcome outcome = run_hzlab({"machine", "show", machine});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return outcome.out;
}

TEST(MachineCommand, ListsThePresets) {
  EXPECT_TRUE(contains(run_hzlab({"machine", "list"}).out, "\nhram-example-2 "));
  EXPECT_TRUE(contains(run_hzlab({"machine", "list", "--json"}).out, R"({"name":"horizon",)"));
}

TEST(MachineCommand, ShowsAFileThatMeansTheSameMachine) {
  const TempFolder folder;
  const std::string file = shown("HRAM-Example-2");
  EXPECT_TRUE(contains(file, "#   0000-BFFF  ram1 (HRAM-48)\n"));
  EXPECT_TRUE(contains(file, "#   0000-7FFF  ram4\n"));
  EXPECT_EQ(shown(folder.write("mine", file)), file);
  EXPECT_TRUE(contains(run_hzlab({"machine", "show", "--json"}).out,
                       R"x({"first":0,"last":59391,"what":"ram1 (HRAM-64)"})x"));
}

TEST(MachineCommand, TakesAFileInAnyUsualEncodingAndCase) {
  const TempFolder folder;
  const std::string text =
      "# caf\xE9\r\n[MOTHERBOARD]\r\nJ1 = TRUE\r\nPort_Base = 0XA8\r\n"
      "Parallel.Acknowledge_US = \"100\"\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char c : text) utf16 += {c, '\0'};
  const std::string expected =
      shown(folder.write("a.toml", "motherboard = {j1 = true, port_base = 0xA8}"));
  EXPECT_NE(expected, shown("horizon"));
  EXPECT_EQ(shown(folder.write("b.toml", text)), expected);
  EXPECT_EQ(shown(folder.write("c.toml", utf16)), expected);
}

TEST(MachineCommand, AnUnusableFileIsNamedWithItsCause) {
  const TempFolder folder;
  const std::pair<std::string, const char*> cases[] = {
      {"\n", "m.toml is empty"},
      {"<!DOCTYPE html>", "m.toml is a web page"},
      {std::string("PK\3\4\0\0\0\0", 8), "m.toml"},
      {"[[ram]]\nboard = 'HRAM-16'", "m.toml:2: ram.board must be one of \"HRAM-32\""}};
  for (const auto& [text, message] : cases) {
    const Outcome outcome =
        run_hzlab({"run", "--max-cycles", "1", "--machine", folder.write("m.toml", text)});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.err, message));
  }
}

}  // namespace
}  // namespace hzlab
