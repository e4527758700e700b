#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

class SlavesCommand : public testing::Test {
 protected:
  Outcome hzlab(std::vector<std::string> arguments, std::string input = {}) const {
    return run_hzlab(std::move(arguments), {.input = std::move(input), .folder = folder_.path()});
  }

  TempFolder folder_;
};

TEST_F(SlavesCommand, TheSystemasterDemoHasTwoSlavesCountPrimes) {
  const Outcome demo = hzlab({"demo", "--machine", "systemaster", "--out", "."});
  ASSERT_EQ(demo.status, 0) << demo.err;
  for (const char* part : {"4n+1: 329", "4n+3: 339", "all: 669", "--machine ./demo.toml"}) {
    EXPECT_TRUE(contains(demo.out, part));
  }

  const Outcome typed =
      hzlab({"run", "demo.imd", "--machine", "demo.toml", "--record", "typed.hzt"}, "100\n");
  EXPECT_TRUE(contains(typed.out, "Primes in all: 25\r")) << typed.err;
  EXPECT_TRUE(contains(hzlab({"run", "demo.imd"}).out, "It needs slaves"));
  const Outcome replay = hzlab({"replay", "typed.hzt"});
  EXPECT_EQ(replay.status, 0) << replay.err;
}

TEST_F(SlavesCommand, AUsersRomPrintsOnTheSlaveThatHasTheTerminal) {
  folder_.write("one.toml", "[[slave]]\nterminal = true\n");
  // Sets up the CTC and SIO A, prints K and halts.
  folder_.write("k.rom", std::string_view("\x3E\x47\xD3\x08\xD3\x08\x3E\x04\xD3\x01\xD3\x01\x3E\x05"
                                          "\xD3\x01\x3E\x68\xD3\x01\x3E\x4B\xD3\x00\x76",
                                          25));
  const Outcome run =
      hzlab({"run", "--machine", "one.toml", "--slave-prom", "k.rom", "--max-cycles", "40000"});
  EXPECT_EQ(run.out, "K") << run.err;

  const Outcome alone = hzlab({"run", "--slave-prom", "k.rom", "--max-cycles", "40000"});
  EXPECT_EQ(alone.status, 2);
  EXPECT_TRUE(contains(alone.err, "--slave-prom k.rom"));
  EXPECT_TRUE(contains(alone.err, "[[slave]]"));
}

}  // namespace
}  // namespace hzlab
