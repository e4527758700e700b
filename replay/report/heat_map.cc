#include "replay/report/heat_map.h"

#include <algorithm>
#include <cmath>

#include "emu/base/text.h"

namespace hzlab::report {
namespace {

constexpr size_t kRowBytes = 0x1000;
constexpr size_t kRows = kAddresses / kRowBytes;
constexpr size_t kRowCells = kRowBytes / kHeatCellBytes;
constexpr size_t kLabelledCells = 16;

// In pixels.
constexpr size_t kLeft = 34;
constexpr size_t kTop = 14;
constexpr size_t kCellWidth = 5;
constexpr size_t kRowHeight = 11;

constexpr double kFaintest = 0.2;

}  // namespace

Markup heat_map(const Heat& heat, std::string_view title, std::string_view style) {
  const uint64_t most = *std::max_element(heat.begin(), heat.end());
  Markup svg;
  for (size_t cell = 0; cell < kRowCells; cell += kLabelledCells) {
    svg.add(R"(<text x="{}" y="{}">+{:03X}</text>)", kLeft + cell * kCellWidth, kTop - 4,
            cell * kHeatCellBytes);
  }
  for (size_t row = 0; row < kRows; ++row) {
    const size_t y = kTop + row * kRowHeight;
    svg.add(R"(<text y="{}">{:04X}</text><path class="cold" d="M{} {}h{}v{}H{}z"/>)",
            y + kRowHeight - 2, row * kRowBytes, kLeft, y, kRowCells * kCellWidth, kRowHeight - 1,
            kLeft);
  }
  for (size_t cell = 0; cell < heat.size(); ++cell) {
    if (heat[cell] == 0) continue;
    const double warmth =
        std::log1p(static_cast<double>(heat[cell])) / std::log1p(static_cast<double>(most));
    svg.add(R"(<rect x="{}" y="{}" width="{}" height="{}" opacity="{:.2f}">)"
            "<title>{:04X}-{:04X}: {}</title></rect>",
            kLeft + cell % kRowCells * kCellWidth, kTop + cell / kRowCells * kRowHeight, kCellWidth,
            kRowHeight - 1, kFaintest + (1 - kFaintest) * warmth, cell * kHeatCellBytes,
            (cell + 1) * kHeatCellBytes - 1, grouped(heat[cell]));
  }
  Markup figure;
  figure.add(R"(<figure class="{0}"><figcaption>{1} <small>busiest {3} bytes: {2} times</small>)"
             R"(</figcaption><svg viewBox="0 0 {4} {5}" role="img" aria-label="{1}">{6}</svg>)"
             "</figure>\n",
             style, title, grouped(most), kHeatCellBytes, kLeft + kRowCells * kCellWidth,
             kTop + kRows * kRowHeight, svg);
  return figure;
}

}  // namespace hzlab::report
