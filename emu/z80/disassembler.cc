#include "emu/z80/disassembler.h"

#include <fmt/core.h>

#include <array>
#include <string_view>

namespace hzlab::z80 {
namespace {

// An opcode is the octal digits x, y and z, and y is also p and q. In the patterns below a capital
// stands for an operand:
//   Y, Z  the register that digit names     P  the pair that p names, with SP; Q with AF
//   H     HL, IX or IY                      C  the condition that y names; K that y - 4 does
//   B     a byte                            W  a word, which may be an address
//   T     the target of a jump or call      R  a relative one; V a restart's
using Row = std::array<std::string_view, 8>;

constexpr Row kRegisters{"b", "c", "d", "e", "h", "l", "(hl)", "a"};
constexpr Row kConditions{"nz", "z", "nc", "c", "po", "pe", "p", "m"};
constexpr Row kArithmetic{"add a,", "adc a,", "sub ", "sbc a,", "and ", "xor ", "or ", "cp "};
constexpr Row kShifts{"rlc", "rrc", "rl", "rr", "sla", "sra", "sll", "srl"};

constexpr Row all(std::string_view text) {
  return {text, text, text, text, text, text, text, text};
}
constexpr Row by_q(std::string_view even, std::string_view odd) {
  return {even, odd, even, odd, even, odd, even, odd};
}

// By z, then y.
constexpr std::array<Row, 8> kFirstQuarter{
    Row{"nop", "ex af,af'", "djnz R", "jr R", "jr K,R", "jr K,R", "jr K,R", "jr K,R"},
    by_q("ld P,W", "add H,P"),
    Row{"ld (bc),a", "ld a,(bc)", "ld (de),a", "ld a,(de)", "ld (W),H", "ld H,(W)", "ld (W),a",
        "ld a,(W)"},
    by_q("inc P", "dec P"),
    all("inc Y"),
    all("dec Y"),
    all("ld Y,B"),
    Row{"rlca", "rrca", "rla", "rra", "daa", "cpl", "scf", "ccf"},
};
// The gaps are prefixes and arithmetic.
constexpr std::array<Row, 8> kLastQuarter{
    all("ret C"),    Row{"pop Q", "ret", "pop Q", "exx", "pop Q", "jp (H)", "pop Q", "ld sp,H"},
    all("jp C,T"),   Row{"jp T", "", "out (B),a", "in a,(B)", "ex (sp),H", "ex de,hl", "di", "ei"},
    all("call C,T"), Row{"push Q", "call T", "push Q", "", "push Q", "", "push Q", ""},
    all(""),         all("rst V"),
};
// ED 40 to ED 7F. A star marks what is undocumented.
constexpr std::array<Row, 8> kExtended{
    Row{"in b,(c)", "in c,(c)", "in d,(c)", "in e,(c)", "in h,(c)", "in l,(c)", "*in f,(c)",
        "in a,(c)"},
    Row{"out (c),b", "out (c),c", "out (c),d", "out (c),e", "out (c),h", "out (c),l", "*out (c),0",
        "out (c),a"},
    by_q("sbc hl,P", "adc hl,P"),
    Row{"ld (W),P", "ld P,(W)", "ld (W),P", "ld P,(W)", "*ld (W),P", "*ld P,(W)", "ld (W),P",
        "ld P,(W)"},
    Row{"neg", "*neg", "*neg", "*neg", "*neg", "*neg", "*neg", "*neg"},
    Row{"retn", "reti", "*retn", "*retn", "*retn", "*retn", "*retn", "*retn"},
    Row{"im 0", "*im 0", "im 1", "im 2", "*im 0", "*im 0", "*im 1", "*im 2"},
    Row{"ld i,a", "ld r,a", "ld a,i", "ld a,r", "rrd", "rld", "*nop", "*nop"},
};
// ED A0 to ED BB.
constexpr std::array<Row, 4> kBlock{
    Row{"", "", "", "", "ldi", "ldd", "ldir", "lddr"},
    Row{"", "", "", "", "cpi", "cpd", "cpir", "cpdr"},
    Row{"", "", "", "", "ini", "ind", "inir", "indr"},
    Row{"", "", "", "", "outi", "outd", "otir", "otdr"},
};

constexpr uint8_t kHalt = 0x76;
constexpr uint8_t kBitPrefix = 0xCB;
constexpr uint8_t kIxPrefix = 0xDD;
constexpr uint8_t kExtendedPrefix = 0xED;
constexpr uint8_t kIyPrefix = 0xFD;
constexpr unsigned kH = 4, kL = 5, kMemory = 6;  // in kRegisters
constexpr unsigned kSll = 6;                     // in kShifts

// An assembler wants a digit first.
std::string hex(unsigned value, int digits) {
  const std::string text = fmt::format("{:0{}X}h", value, digits);
  return text.front() > '9' ? "0" + text : text;
}

Flow flow_of(std::string_view text) {
  const std::string_view name = text.substr(0, text.find(' '));
  if (name == "call" || name == "rst") return Flow::kCall;
  if (name.starts_with("ret")) return Flow::kReturn;
  if (name == "jp" || name == "jr" || name == "djnz") return Flow::kJump;
  const bool repeats = name.size() == 4 && (name.ends_with("ir") || name.ends_with("dr"));
  return repeats || name == "halt" ? Flow::kRepeat : Flow::kNext;
}

class Decoder {
 public:
  Decoder(uint16_t address, ByteView bytes, const SymbolLookup& symbols)
      : address_(address), bytes_(bytes), symbols_(symbols) {}

  Instruction decode() {
    result_.length = 0;
    result_.text = text();
    result_.flow = flow_of(result_.text);
    if (indexed() && !index_used_) result_.documented = false;
    return result_;
  }

 private:
  static bool is_index_prefix(uint8_t byte) { return byte == kIxPrefix || byte == kIyPrefix; }
  bool indexed() const { return index_ != "hl"; }

  uint8_t ahead() const { return result_.length < bytes_.size() ? bytes_[result_.length] : 0; }
  uint8_t byte() {
    const uint8_t value = ahead();
    ++result_.length;
    return value;
  }
  uint16_t word() {
    const uint8_t low = byte();
    return static_cast<uint16_t>(low | byte() << 8);
  }
  uint8_t opcode() {
    const uint8_t value = byte();
    x_ = value >> 6;
    y_ = value >> 3 & 7;
    z_ = value & 7;
    return value;
  }

  std::string text() {
    uint8_t code = opcode();
    if (is_index_prefix(code)) {
      index_ = code == kIxPrefix ? "ix" : "iy";
      if (is_index_prefix(ahead())) return "db " + hex(code, 2);
      code = opcode();
    }
    if (code == kBitPrefix) return bits();
    if (code == kExtendedPrefix) return extended();
    if (code == kHalt) return "halt";
    if (x_ == 0) return expand(kFirstQuarter[z_][y_]);
    if (x_ == 1) return expand("ld Y,Z");
    if (x_ == 2) return std::string(kArithmetic[y_]) + expand("Z");
    if (z_ == 6) return std::string(kArithmetic[y_]) + expand("B");
    return expand(kLastQuarter[z_][y_]);
  }

  std::string bits() {
    std::string operand = indexed() ? displaced() : "";
    opcode();
    if (!indexed()) {
      operand = kRegisters[z_];
    } else if (z_ != kMemory) {
      result_.documented = false;
      if (x_ != 1) operand += fmt::format(",{}", kRegisters[z_]);  // it gets a copy of the result
    }
    if (x_ == 0 && y_ == kSll) result_.documented = false;
    if (x_ == 0) return fmt::format("{} {}", kShifts[y_], operand);
    return fmt::format("{} {},{}", Row{"", "bit", "res", "set"}[x_], y_, operand);
  }

  std::string extended() {
    if (indexed()) result_.documented = false;
    index_ = "hl";
    opcode();
    if (x_ == 1) return expand(kExtended[z_][y_]);
    const bool block = x_ == 2 && z_ < kBlock.size() && !kBlock[z_][y_].empty();
    return expand(block ? kBlock[z_][y_] : "*nop");
  }

  std::string expand(std::string_view pattern) {
    std::string text;
    for (const char c : pattern) text += operand(c);
    return text;
  }

  std::string operand(char letter) {
    const unsigned p = y_ / 2;
    switch (letter) {
      case 'Y': return single(y_);
      case 'Z': return single(z_);
      case 'H': return index();
      case 'P': return p == 2 ? index() : std::string(Row{"bc", "de", "", "sp"}[p]);
      case 'Q': return p == 2 ? index() : std::string(Row{"bc", "de", "", "af"}[p]);
      case 'C': return std::string(kConditions[y_]);
      case 'K': return std::string(kConditions[y_ - 4]);
      case 'B': return hex(byte(), 2);
      case 'W': return named(word());
      case 'T': return named(*(result_.target = word()));
      case 'R': {
        const auto offset = static_cast<int8_t>(byte());
        return named(*(result_.target = address_ + result_.length + offset));
      }
      case 'V': return hex(*(result_.target = y_ * 8), 2);
      case '*': result_.documented = false; return "";
      default: return {letter};
    }
  }

  std::string index() {
    index_used_ = true;
    return std::string(index_);
  }

  std::string displaced() {
    const int offset = static_cast<int8_t>(byte());  // NOLINT(bugprone-signed-char-misuse)
    return fmt::format("({}{}{})", index(), offset < 0 ? '-' : '+',
                       hex(offset < 0 ? -offset : offset, 2));
  }

  std::string single(unsigned number) {
    if (indexed() && number == kMemory) return displaced();
    const bool beside_memory = x_ == 1 && (y_ == kMemory || z_ == kMemory);
    if (indexed() && (number == kH || number == kL) && !beside_memory) {
      result_.documented = false;
      return index().append(kRegisters[number]);
    }
    return std::string(kRegisters[number]);
  }

  std::string named(uint16_t address) const {
    const std::string name = symbols_ ? symbols_(address) : "";
    return name.empty() ? hex(address, 4) : name;
  }

  uint16_t address_;
  ByteView bytes_;
  const SymbolLookup& symbols_;
  Instruction result_;
  std::string_view index_ = "hl";
  bool index_used_ = false;
  unsigned x_ = 0, y_ = 0, z_ = 0;
};

}  // namespace

Instruction disassemble(uint16_t address, ByteView bytes, const SymbolLookup& symbols) {
  return Decoder(address, bytes, symbols).decode();
}

}  // namespace hzlab::z80
