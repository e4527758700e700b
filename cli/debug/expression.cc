#include "cli/debug/expression.h"

#include <algorithm>

#include "emu/base/text.h"

namespace hzlab::debug {
namespace {

constexpr int kMostNesting = 16;

class Evaluator {
 public:
  Evaluator(const Context& context, std::string_view text, std::optional<uint8_t> data)
      : context_(context), rest_(text), data_(data) {}

  Result<uint16_t> sum(int depth = 0) {
    if (depth > kMostNesting) return fail("parentheses nest {} deep at most", kMostNesting);
    uint16_t total = take("-") ? -HZLAB_TRY(term(depth)) : HZLAB_TRY(term(depth));
    while (true) {
      if (take("+")) {
        total += HZLAB_TRY(term(depth));
      } else if (take("-")) {
        total -= HZLAB_TRY(term(depth));
      } else {
        return total;
      }
    }
  }

  bool take(std::string_view token) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  Result<> finish() {
    take("");
    if (rest_.empty()) return {};
    return fail("\"{}\" is left over after the value", escape(rest_));
  }

 private:
  Result<uint16_t> term(int depth) {
    if (take("(")) {
      const uint16_t address = HZLAB_TRY(sum(depth + 1));
      if (!take(")")) return fail("a ) is missing");
      return context_.history().peek(address);
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" +-()=!<>,"));
    rest_.remove_prefix(word.size());
    if (word.empty()) return fail("a number, symbol or register is missing");
    return value_of(word);
  }

  Result<uint16_t> value_of(std::string_view word) const {
    if (const std::optional<uint16_t> symbol = context_.symbols.find(word)) return *symbol;
    const std::string name = to_lower(word.substr(word.starts_with('$') ? 1 : 0));
    for (const NamedRegister& r : named_registers(context_.history().registers())) {
      if (r.name == name) return r.value;
    }
    if (name == "data" && data_) return *data_;
    const Result<uint32_t> number = parse_hex(word, UINT16_MAX);
    if (number) return *number;
    return fail("\"{}\" is not a register, a number from 0 to FFFF or a symbol{}", escape(word),
                context_.symbols.all().empty() ? "; load symbols with: symbol-file FILE" : "");
  }

  const Context& context_;
  std::string_view rest_;
  std::optional<uint8_t> data_;
};

}  // namespace

std::vector<NamedRegister> named_registers(const Registers& r) {
  const auto high = [](uint16_t pair) -> uint16_t { return pair >> 8; };
  const auto low = [](uint16_t pair) -> uint16_t { return pair & UINT8_MAX; };
  const auto af = static_cast<uint16_t>(r.a << 8 | r.f);
  return {{"af", af},        {"bc", r.bc},      {"de", r.de},      {"hl", r.hl},
          {"ix", r.ix},      {"iy", r.iy},      {"sp", r.sp},      {"pc", r.pc},
          {"af'", r.af_alt}, {"bc'", r.bc_alt}, {"de'", r.de_alt}, {"hl'", r.hl_alt},
          {"a", r.a},        {"f", r.f},        {"b", high(r.bc)}, {"c", low(r.bc)},
          {"d", high(r.de)}, {"e", low(r.de)},  {"h", high(r.hl)}, {"l", low(r.hl)},
          {"i", r.i},        {"r", r.r}};
}

Result<uint16_t> evaluate(const Context& context, std::string_view text,
                          std::optional<uint8_t> data) {
  Evaluator evaluator(context, text, data);
  evaluator.take("*");  // as in gdb's `break *0x100`
  const uint16_t value = HZLAB_TRY(evaluator.sum());
  HZLAB_TRY(evaluator.finish());
  return value;
}

Result<bool> holds(const Context& context, std::string_view text, std::optional<uint8_t> data) {
  Evaluator evaluator(context, text, data);
  const uint16_t left = HZLAB_TRY(evaluator.sum());
  bool result = left != 0;
  for (const std::string_view relation : {"==", "!=", "<=", ">=", "<", ">", "="}) {
    if (!evaluator.take(relation)) continue;
    const uint16_t right = HZLAB_TRY(evaluator.sum());
    const char outcome = left == right ? '=' : "><"[left < right ? 1 : 0];
    result = relation == "!=" ? left != right : relation.find(outcome) != std::string_view::npos;
    break;
  }
  HZLAB_TRY(evaluator.finish());
  return result;
}

std::string Location::text() const {
  return (bank ? fmt::format("{}:", *bank) : "") + fmt::format("0x{:04X}", address);
}

Result<Location> parse_location(const Context& context, std::string_view text) {
  const size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return Location{HZLAB_TRY(evaluate(context, text))};
  const std::string_view name = text.substr(0, colon);
  const std::vector<std::string> banks = context.machine().banks();
  size_t bank = std::find(banks.begin(), banks.end(), name) - banks.begin();
  if (bank == banks.size()) bank = parse_count(name).value_or(bank);
  if (bank >= banks.size()) return fail("there is no bank \"{}\"; try: info banks", escape(name));
  return Location{HZLAB_TRY(evaluate(context, text.substr(colon + 1))), bank};
}

std::optional<uint8_t> peek(const Context& context, const Location& location, unsigned offset) {
  const uint16_t address = location.address + offset;
  if (location.bank) return context.machine().peek_bank(*location.bank, address);
  return context.history().peek(address);
}

}  // namespace hzlab::debug
