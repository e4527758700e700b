// From a user's CP/M to a booted SYSTEMASTER, with cpmtools as the judge of what it writes.
#include "tests/support/process.h"
#include "tests/support/results.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr char kCpm[] = "disks/cpm-2.2-8in.img";

class Sysgen : public testing::Test {
 protected:
  Outcome hzlab(std::vector<std::string> arguments) {
    return run_hzlab(std::move(arguments), {.folder = folder_.path()});
  }
  Outcome succeed(std::vector<std::string> arguments) {
    Outcome outcome = hzlab(std::move(arguments));
    EXPECT_EQ(outcome.status, 0) << outcome.err << outcome.out;
    return outcome;
  }
  std::string extract(const std::string& image, const std::string& name) {
    const Outcome copied = run_program({"cpmcp", "-f", "ibm-3740", image, "0:" + name, name},
                                       {.folder = folder_.path()});
    EXPECT_EQ(copied.status, 0) << copied.err;
    return folder_.read(name);
  }

  // Stands in for a CCP and BDOS. Its CCP prints "@" through the BIOS's jump table.
  static std::string stand_in(uint8_t page) {
    const auto at = [page](int pages) { return static_cast<char>(page + pages); };
    std::string code = {'\xC3', 3, at(0), '\x0E', '@', '\xCD', '\x0C', at(0x16), '\x76'};
    code.resize(0x1600);
    return code.replace(0x806, 3, {'\xC3', '\x11', at(8)});
  }

  TempFolder folder_;
};

TEST_F(Sysgen, CpmtoolsReadsBackWhatCpmWroteAndTheRunReplays) {
  REQUIRE_TESTDATA(kCpm);
  const std::string original = folder_.write("cpm.img", as_text(read_testdata(kCpm)));
  extract(original, "cpm.sys");
  succeed({"image", "sysgen", "cpm.sys", "a.img", "--files", original});
  succeed({"image", "create", "b.img"});
  folder_.write("copy.hzs", R"(
    expect "A>"
    send "PIP B:COPY.COM=MBASIC.COM[V]\r"
    expect "A>"
  )");
  const Outcome run =
      succeed({"run", "a.img", "b.img", "--script", "copy.hzs", "--write", "--record", "t.hzt"});
  const std::string copy = extract("b.img", "copy.com");
  EXPECT_EQ(copy.size(), 24320);
  EXPECT_TRUE(copy == extract(original, "mbasic.com"));
  EXPECT_EQ(succeed({"replay", "t.hzt"}).out, run.out);
}

TEST_F(Sysgen, FitsTheBiosToAnySizeOfSystem) {
  folder_.write("boot.hzs", "expect \"@\" within 5s");
  for (const uint8_t page : {0x34, 0xE4}) {
    // Where MOVCPM leaves it.
    folder_.write("cpm.com", std::string(0x880, '\0') + stand_in(page));
    succeed({"image", "sysgen", "cpm.com", "first.imd", "--force"});
    succeed({"image", "sysgen", "first.imd", "second.imd", "--force"});
    EXPECT_TRUE(contains(succeed({"run", "second.imd", "--script", "boot.hzs"}).out, "BIOS\r\n@"));
  }
}

TEST_F(Sysgen, SaysWhatIsWrongWithItsInput) {
  const auto refusal = [this](const std::string& system, const std::string& files) {
    folder_.write("system", system);
    const Outcome outcome = hzlab({"image", "sysgen", "system", "out.img", "--files", files});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_FALSE(folder_.has("out.img"));
    return outcome.err;
  };
  succeed({"image", "create", "good.img"});
  succeed({"image", "create", "dos.nsi"});
  EXPECT_TRUE(contains(refusal("hello", "good.img"), "system: it has no CP/M 2.2"));
  EXPECT_TRUE(contains(refusal(stand_in(0xE5), "good.img"), "built for E500"));
  EXPECT_TRUE(contains(refusal(stand_in(0xD4), "dos.nsi"), "dos.nsi: track 2 is not 8-inch"));
}

}  // namespace
}  // namespace hzlab
