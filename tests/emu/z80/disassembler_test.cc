#include "emu/z80/disassembler.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace hzlab::z80 {
namespace {

// Every opcode under every prefix, followed by the two operand bytes.
std::vector<Bytes> all_encodings(uint8_t first, uint8_t second) {
  std::vector<Bytes> all;
  for (const Bytes& prefix : std::initializer_list<Bytes>{
           {}, {0xCB}, {0xED}, {0xDD}, {0xFD}, {0xDD, 0xCB, first}, {0xFD, 0xCB, first}}) {
    for (unsigned opcode = 0; opcode <= UINT8_MAX; ++opcode) {
      const bool is_prefix = opcode == 0xCB || opcode == 0xDD || opcode == 0xED || opcode == 0xFD;
      if (is_prefix && (prefix.empty() || prefix == Bytes{0xDD} || prefix == Bytes{0xFD})) continue;
      all.push_back(prefix);
      all.back().insert(all.back().end(), {static_cast<uint8_t>(opcode), first, second});
    }
  }
  return all;
}

TEST(Disassembler, EveryDocumentedOpcodeRoundTripsThroughPasmo) {
  constexpr uint16_t kOrigin = 0x1000;
  constexpr size_t kDocumented = 252 + 248 + 56 + 2 * (39 + 31);
  for (const uint8_t operand : {0x00, 0x7F, 0x80, 0xFE}) {
    std::string source = fmt::format(" org {}\n", kOrigin);
    std::string expected;
    size_t count = 0;
    for (const Bytes& bytes : all_encodings(operand, 0xA5)) {
      const Instruction instruction = disassemble(kOrigin + expected.size(), bytes);
      if (!instruction.documented) continue;
      source += fmt::format(" {}\n", instruction.text);
      expected += as_text(bytes).substr(0, instruction.length);
      ++count;
    }
    EXPECT_EQ(count, kDocumented);
    const TempFolder folder;
    const Outcome pasmo = run_program({"pasmo", folder.write("a.asm", source), folder.path("a")});
    ASSERT_EQ(pasmo.status, 0) << pasmo.err;
    EXPECT_EQ(folder.read("a"), expected);
  }
}

TEST(Disassembler, NamesTheUndocumented) {
  struct Case {
    Bytes bytes;
    std::string text;
    size_t length;
  };
  for (const Case& c : std::initializer_list<Case>{
           {{0xDD, 0x65}, "ld ixh,ixl", 2},
           {{0xCB, 0x37}, "sll a", 2},
           {{0xFD, 0xCB, 0xFF, 0xC0}, "set 0,(iy-01h),b", 4},
           {{0xDD, 0xCB, 0x02, 0x78}, "bit 7,(ix+02h)", 4},
           {{0xED, 0x70}, "in f,(c)", 2},
           {{0xED, 0x71}, "out (c),0", 2},
           {{0xED, 0x00}, "nop", 2},
           {{0xDD, 0xEB}, "ex de,hl", 2},
           {{0xDD, 0xFD, 0x23}, "db 0DDh", 1},
           {{0xDD, 0xED, 0x63, 0x34, 0x12}, "ld (1234h),hl", kMaxInstructionBytes},
       }) {
    const Instruction instruction = disassemble(0, c.bytes);
    EXPECT_EQ(instruction.text, c.text);
    EXPECT_EQ(instruction.length, c.length) << c.text;
    EXPECT_FALSE(instruction.documented) << c.text;
  }
}

TEST(Disassembler, TellsWhereControlGoes) {
  const SymbolLookup symbols = [](uint16_t address) { return address == 5 ? "bdos" : ""; };
  const Instruction call = disassemble(0, Bytes{0xC4, 0x05, 0x00}, symbols);
  EXPECT_EQ(call.text, "call nz,bdos");
  EXPECT_EQ(call.flow, Flow::kCall);
  EXPECT_EQ(disassemble(0, Bytes{0xFF}).target, 0x38);
  EXPECT_EQ(disassemble(0, Bytes{0x18, 0xFC}, symbols).text, "jr 0FFFEh");
  EXPECT_EQ(disassemble(0, Bytes{0xED, 0x4D}).flow, Flow::kReturn);
  EXPECT_EQ(disassemble(0, Bytes{0xED, 0xBB}).flow, Flow::kRepeat);
  EXPECT_EQ(disassemble(0, Bytes{0xE9}).flow, Flow::kJump);
  EXPECT_EQ(disassemble(0, {}).flow, Flow::kNext);
}

}  // namespace
}  // namespace hzlab::z80
