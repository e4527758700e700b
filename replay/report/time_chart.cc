#include "replay/report/time_chart.h"

#include <algorithm>
#include <cmath>

namespace hzlab::report {
namespace {

// In pixels.
constexpr size_t kLeft = 130;
constexpr size_t kColumnWidth = 2;
constexpr size_t kRight = kLeft + kColumns * kColumnWidth;
constexpr size_t kWidth = kRight + 30;
constexpr size_t kAxisHeight = 22;
constexpr size_t kPadding = 7;
constexpr size_t kBarHeight = 18;
constexpr size_t kRowHeight = 14;
constexpr size_t kCharacterWidth = 7;
constexpr size_t kDriveHeight = 88;
constexpr size_t kMarkSize = 4;

constexpr size_t kCaptionRows = 5;
constexpr size_t kCaptionLength = 48;
constexpr size_t kMostTicks = 10;

size_t left_of(size_t column) { return kLeft + column * kColumnWidth; }

// 1, 2 or 5 times a power of ten microseconds.
Cycle tick_interval(Cycle span) {
  for (Cycle decade = kMicrosecond;; decade *= 10) {
    for (const Cycle factor : {1, 2, 5}) {
      if (span / (decade * factor) < kMostTicks) return decade * factor;
    }
  }
}

class Chart {
 public:
  explicit Chart(const Summary& summary) : summary_(summary) {}

  Markup draw() {
    for (const PortSummary& port : summary_.ports) {
      if (&port == &summary_.ports.front() || total(port.sent) + total(port.received) > 0) {
        port_lane(port);
      }
    }
    for (const auto& [index, drive] : summary_.drives) drive_lane(index, drive);
    bar_lane("interrupts", "interrupt", summary_.interrupt_counts);
    bar_lane("other inputs", "key", summary_.actions.counts);
    bar_lane("faults", "fault", summary_.faults.counts);
    bar_lane("violations", "violation", summary_.violations.counts);
    Markup svg;
    svg.add(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="Activity over time">{}{}</svg>)",
            kWidth, top_, axis(), lanes_);
    return svg;
  }

 private:
  Markup axis() const {
    Markup axis;
    const Cycle interval = tick_interval(summary_.end - summary_.start);
    const Cycle first = (summary_.start + interval - 1) / interval * interval;
    for (Cycle tick = first; tick <= summary_.end; tick += interval) {
      axis.add(R"(<path class="grid" d="M{0} {1}V{2}"/><text class="tick" x="{0}" y="{3}">{4:.10g})"
               " s</text>",
               left_of(summary_.column(tick)), kAxisHeight, top_, kAxisHeight - kPadding,
               static_cast<double>(tick) / kSecond);
    }
    return axis;
  }

  void begin_lane(std::string_view name) {
    lanes_.add(R"(<path class="rule" d="M0 {}H{}"/><text class="lane" y="{}">{}</text>)", top_,
               kRight, top_ + kPadding + kRowHeight, name);
    top_ += kPadding;
  }

  // On a square-root scale, so that one event still shows beside thousands.
  void bars(std::string_view style, const Counts& counts, size_t height) {
    const auto most = static_cast<double>(*std::max_element(counts.begin(), counts.end()));
    top_ += height;
    Markup path;
    for (size_t column = 0; column < kColumns; ++column) {
      if (counts[column] == 0) continue;
      const double share = std::sqrt(static_cast<double>(counts[column]) / most);
      const auto tall = static_cast<size_t>(share * static_cast<double>(height));
      path.add("M{} {}v-{}h{}V{}z", left_of(column), top_, std::max(tall, kMarkSize), kColumnWidth,
               top_);
    }
    lanes_.add(R"(<path class="{}" d="{}"/>)", style, path);
  }

  void bar_lane(std::string_view name, std::string_view style, const Counts& counts) {
    if (total(counts) == 0) return;
    begin_lane(name);
    bars(style, counts, kBarHeight);
    top_ += kPadding;
  }

  void port_lane(const PortSummary& port) {
    begin_lane(port.name);
    captions(port);
    bars("output", port.sent, kBarHeight);
    top_ += kColumnWidth;
    bars("key", port.received, kPadding);
    top_ += kPadding;
  }

  // Each goes in the first row with room for it. Near the right edge it reads up to its mark.
  void captions(const PortSummary& port) {
    std::array<size_t, kCaptionRows> free_from{};
    size_t rows = 0;
    for (const auto& [column, line] : port.captions) {
      const std::string text =
          line.size() > kCaptionLength ? line.substr(0, kCaptionLength - 3) + "..." : line;
      const size_t mark = left_of(column);
      const size_t width = text.size() * kCharacterWidth + kMarkSize;
      const bool flipped = mark + width > kWidth;
      const size_t left = flipped ? mark - width : mark;
      auto* const room = std::find_if(free_from.begin(), free_from.end(),
                                      [left](size_t from) { return from <= left; });
      if (room == free_from.end()) continue;
      *room = left + width + kPadding;
      const auto row = static_cast<size_t>(room - free_from.begin());
      rows = std::max(rows, row + 1);
      const size_t y = top_ + row * kRowHeight;
      lanes_.add(R"(<path class="mark" d="M{} {}v{}"/>)", mark, y + 1, kRowHeight - 2);
      lanes_.add(R"(<text class="{}" x="{}" y="{}">{}<title>{}</title></text>)",
                 flipped ? "caption end" : "caption", flipped ? mark - kMarkSize : mark + kMarkSize,
                 y + kRowHeight - 3, text, line);
    }
    top_ += rows * kRowHeight + kMarkSize;
  }

  void drive_lane(uint8_t index, const DriveSummary& drive) {
    begin_lane(fmt::format("drive {}", index + 1));
    const size_t innermost = std::max<size_t>(drive.innermost, 1);
    const auto y = [&](size_t cylinder) {
      return top_ + kPadding + cylinder * (kDriveHeight - 2 * kPadding) / innermost;
    };
    for (const size_t cylinder : {size_t{0}, innermost}) {
      lanes_.add(R"(<text class="track" x="{}" y="{}">track {}</text>)", kLeft - kPadding,
                 y(cylinder) + kMarkSize, cylinder);
    }
    Markup head;
    Markup reads;
    Markup writes;
    for (size_t column = 0; column < kColumns; ++column) {
      const DriveSummary::Column& seen = drive.columns[column];
      if (!seen.resting) continue;
      const size_t x = left_of(column) + 1;
      if (head.text().empty()) head.add("M{} {}", x, y(*seen.resting));
      head.add("H{}", x);
      for (size_t cylinder = 0; cylinder <= innermost; ++cylinder) {
        if (seen.visited[cylinder]) head.add("V{}", y(cylinder));
        if (seen.read[cylinder]) reads.add("M{} {}h0", x, y(cylinder));
        if (seen.written[cylinder]) writes.add("M{} {}h0", x, y(cylinder));
      }
      head.add("V{}", y(*seen.resting));
    }
    lanes_.add(R"(<path class="head" d="{}H{}"/>)", head, kRight);
    lanes_.add(R"(<path class="write" d="{}"/><path class="read" d="{}"/>)", writes, reads);
    top_ += kDriveHeight + kPadding;
  }

  const Summary& summary_;
  Markup lanes_;
  size_t top_ = kAxisHeight;  // of what is drawn next
};

}  // namespace

Markup time_chart(const Summary& summary) { return Chart(summary).draw(); }

}  // namespace hzlab::report
