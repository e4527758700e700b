#include "tests/emu/z80/vectors.h"

#include <zstd.h>

#include <memory>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace hzlab {
namespace {

using nlohmann::json;

VectorState parse_state(const json& state) {
  const auto byte = [&](const char* key) { return state.at(key).get<uint8_t>(); };
  const auto word = [&](const char* key) { return state.at(key).get<uint16_t>(); };
  const auto pair = [&](const char* high, const char* low) {
    return static_cast<uint16_t>(byte(high) << 8 | byte(low));
  };
  return {{.a = byte("a"),
           .f = byte("f"),
           .bc = pair("b", "c"),
           .de = pair("d", "e"),
           .hl = pair("h", "l"),
           .ix = word("ix"),
           .iy = word("iy"),
           .sp = word("sp"),
           .pc = word("pc"),
           .wz = word("wz"),
           .af_alt = word("af_"),
           .bc_alt = word("bc_"),
           .de_alt = word("de_"),
           .hl_alt = word("hl_"),
           .i = byte("i"),
           .r = byte("r"),
           .im = byte("im"),
           .iff1 = byte("iff1") != 0,
           .iff2 = byte("iff2") != 0,
           .q = byte("q"),
           .after_ei = byte("ei") != 0,
           .after_ld_air = byte("p") != 0},
          state.at("ram")};
}

// A memory cycle starts one T-state before its strobe and a port cycle two. Read data follows
// the strobe.
std::vector<BusEvent> parse_cycles(const json& cycles) {
  std::vector<BusEvent> events;
  for (size_t t = 0; t < cycles.size(); ++t) {
    const auto& pins = cycles[t][2].get_ref<const std::string&>();
    const uint16_t address = cycles[t][0];
    if (pins == "r-m-") {
      const bool refreshes = cycles[t + 1][0] != address;
      events.push_back(
          {t - 1, refreshes ? EventKind::kFetch : EventKind::kRead, address, cycles[t + 1][1]});
    } else if (pins == "-wm-") {
      events.push_back({t - 1, EventKind::kWrite, address, cycles[t][1]});
    } else if (pins == "r--i") {
      events.push_back({t - 2, EventKind::kIn, address, cycles[t + 1][1]});
    } else if (pins == "-w-i") {
      events.push_back({t - 2, EventKind::kOut, address, cycles[t][1]});
    }
  }
  return events;
}

Vector parse_vector(std::string_view line) {
  const json test = json::parse(line);
  return {test.at("name"), parse_state(test.at("initial")), parse_state(test.at("final")),
          parse_cycles(test.at("cycles")), test.at("cycles").size()};
}

}  // namespace

void for_each_vector(ByteView compressed, const std::function<void(const Vector&)>& visit) {
  const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> stream(ZSTD_createDCtx(), ZSTD_freeDCtx);
  ZSTD_inBuffer in{compressed.data(), compressed.size(), 0};
  std::string piece(ZSTD_DStreamOutSize(), '\0');
  std::string pending;
  for (size_t expected = 1; in.pos < in.size || expected != 0;) {
    ZSTD_outBuffer out{piece.data(), piece.size(), 0};
    expected = ZSTD_decompressStream(stream.get(), &out, &in);
    if (ZSTD_isError(expected)) throw std::runtime_error(ZSTD_getErrorName(expected));
    pending.append(piece, 0, out.pos);
    size_t start = 0;
    for (size_t end = 0; (end = pending.find('\n', start)) != std::string::npos; start = end + 1) {
      visit(parse_vector(std::string_view(pending).substr(start, end - start)));
    }
    pending.erase(0, start);
  }
  if (!pending.empty()) visit(parse_vector(pending));
}

}  // namespace hzlab
