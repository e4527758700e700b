// The Floating Point Board has no document for its rounding, so BASIC's own arithmetic is the
// oracle: each FPBASIC must print what the BASIC of its precision does.
#include <algorithm>

#include "emu/base/text.h"
#include "tests/scenarios/within_the_rules.h"
#include "tests/support/results.h"
#include "tests/support/testdata.h"

namespace hzlab {
namespace {

constexpr char kDos[] = "disks/dos-2.1.1-dq.nsi";

// Each pair of the numbers, in each operation. An error prints its code, and 14 is overflow.
constexpr const char* kTable[] = {
    "10 DIM N(11)\\FOR I=0 TO 11\\READ N(I)\\NEXT",
    "20 DATA 1,-7,3,-.07,1E62,-9.9E62,1E-63,5E-9",
    "30 DATA .99999999999999,12345.678901234,-.66666666666667,55555555555555",
    "40 FOR I=0 TO 11\\FOR J=0 TO 11\\FOR K=1 TO 4",
    "50 ERRSET 110,L,E\\ON K GOTO 60,70,80,90",
    "60 X=N(I)+N(J)\\GOTO 100",
    "70 X=N(I)-N(J)\\GOTO 100",
    "80 X=N(I)*N(J)\\GOTO 100",
    "90 X=N(I)/N(J)",
    "100 PRINT I,J,K,X\\GOTO 120",
    "110 PRINT I,J,K,\" ERROR\",E",
    "120 NEXT\\NEXT\\NEXT",
    "130 FOR I=1 TO 9\\PRINT SQRT(I),SIN(I),EXP(I),LOG(I)\\NEXT",
};
constexpr size_t kTableRows = 12 * 12 * 4 + 9;

// The lines that the program prints.
std::vector<std::string> run_program(std::string_view basic, std::span<const char* const> program) {
  std::string script = fmt::format("expect \"+\"\nsend \"GO {}\\r\"\nexpect \"READY\"\n", basic);
  for (const char* line : program) script += fmt::format("send \"{}\\r\"\n", escape(line));
  script += "send \"RUN\\r\"\nexpect \"READY\"";
  const std::string text =
      run_within_the_rules(setup_with({testdata_disk(kDos)}, "horizon-fpb"), script).transcript();
  std::vector<std::string> lines;
  size_t start = text.find("RUN\n\n") + 5;
  for (size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
    lines.push_back(text.substr(start, end - start));
  }
  return lines;
}

class FpBasic : public testing::TestWithParam<int> {};

TEST_P(FpBasic, AgreesWithBasic) {
  REQUIRE_TESTDATA(kDos);
  const int digits = GetParam();
  const auto software = run_program(digits == 8 ? "BASIC" : fmt::format("BASIC{}", digits), kTable);
  const auto board = run_program(digits == 8 ? "FPBASIC" : fmt::format("FPBAS{}", digits), kTable);
  ASSERT_EQ(software.size(), kTableRows);
  ASSERT_EQ(board.size(), kTableRows);
  for (size_t i = 0; i < kTableRows; ++i) EXPECT_EQ(board[i], software[i]);
  EXPECT_EQ(std::count(board.begin(), board.end(), " 4 4 3 ERROR 14"), 1) << "1E62 squared";
}

INSTANTIATE_TEST_SUITE_P(Digits, FpBasic, testing::Values(8, 10, 12, 14));

// The board reports it, and this FPBASIC masks the bit away before testing it.
TEST(FpBasicDifference, DivisionByZeroGoesUnnoticed) {
  REQUIRE_TESTDATA(kDos);
  constexpr const char* kProgram[] = {"10 PRINT 1/0"};
  EXPECT_TRUE(contains(run_program("BASIC", kProgram).back(), "DIVIDE ZERO ERROR"));
  EXPECT_EQ(run_program("FPBASIC", kProgram).back(), " 0");
}

}  // namespace
}  // namespace hzlab
