#include "replay/debug/frames.h"

#include <algorithm>
#include <bitset>

#include "emu/z80/disassembler.h"

namespace hzlab::debug {
namespace {

constexpr size_t kStackBytes = 512;    // how far above SP frames are looked for
constexpr size_t kLargestFrame = 64;   // a word further than this from a frame is on another stack
constexpr uint16_t kMostInline = 256;  // bytes of arguments that a routine may return past
// Beyond this, the search for frames goes on only while a word looks like an unexplained one.
constexpr Cycle kRecent = 2 * kSecond;
constexpr uint16_t kCallBytes = 3;

// Follows steps until one leaves a frame: by returning from it or from an outer one, or by popping
// its address and jumping there.
class FrameExit {
 public:
  explicit FrameExit(const Step& entry) : slot_(entry.slot()), address_(entry.written) {}

  bool is(const Step& step) {
    const uint16_t height = step.slot() - slot_;
    if (height < kLargestFrame && step.enters()) newer_.set(height);
    if (height < kLargestFrame && step.kind == Step::Kind::kReturn) {
      if (!newer_.test(height)) return true;
      newer_.reset(height);
    }
    popped_ |= step.read_count == 2 && step.reads[0] == slot_;
    return popped_ && step.next_pc == address_;
  }

 private:
  uint16_t slot_;
  uint16_t address_;
  bool popped_ = false;
  std::bitset<kLargestFrame> newer_;
};

// The last step to write, or return through, each byte above SP.
class StackWriters {
 public:
  explicit StackWriters(const History& history) : sp_(history.registers().sp) {
    for (size_t height = 0; height < kStackBytes; ++height) {
      words_[height] = history.peek_word(sp_ + height);
      const Bytes opcode{history.peek(words_[height] - kCallBytes)};
      const z80::Instruction before = z80::disassemble(0, opcode);
      follows_call_[height] = before.flow == z80::Flow::kCall && before.length == kCallBytes;
    }
  }

  void add(const Step& step) {
    for (size_t i = 0; i < step.write_count; ++i) touch(step.writes[i], step);
    if (step.kind == Step::Kind::kReturn) touch(step.slot(), step);
  }

  std::vector<Step> frames() const {
    std::vector<Step> frames;
    for (size_t height = 0; height < kStackBytes; ++height) {
      const std::optional<Step>& step = last_[height];
      if (step && step->enters() && height_of(step->slot()) == height &&
          step->written == words_[height] &&
          (frames.empty() || step->start < frames.back().start)) {
        frames.push_back(*step);
      }
    }
    return frames;
  }

  bool may_have_more_above(const std::vector<Step>& frames) const {
    const size_t top = frames.empty() ? 0 : height_of(frames.back().slot());
    for (size_t height = top; height < std::min(top + kLargestFrame, kStackBytes); height += 2) {
      if (!last_[height] && follows_call_[height]) return true;
    }
    return false;
  }

 private:
  uint16_t height_of(uint16_t address) const { return address - sp_; }

  void touch(uint16_t address, const Step& step) {
    if (height_of(address) >= kStackBytes) return;
    std::optional<Step>& last = last_[height_of(address)];
    if (!last || last->start < step.start) last = step;
  }

  uint16_t sp_;
  std::array<uint16_t, kStackBytes> words_{};
  std::bitset<kStackBytes> follows_call_;
  std::array<std::optional<Step>, kStackBytes> last_;
};

std::optional<Moment> start_of(const std::optional<Step>& step) {
  return step ? std::optional(step->start) : std::nullopt;
}

// The start of the step after the one that passes.
Result<std::optional<Moment>> after(History& history,
                                    const std::function<bool(const Step&)>& test) {
  bool passed = false;
  return start_of(HZLAB_TRY(
      find_step(history, Direction::kForward, {.from = history.here()}, [&](const Step& step) {
        if (passed) return true;
        passed = test(step);
        return false;
      })));
}

Result<std::optional<Moment>> forward_over(History& history) {
  std::optional<FrameExit> exit;
  bool interrupted = false;
  return after(history, [&](const Step& step) {
    if (exit) {
      if (!exit->is(step)) return false;
      exit.reset();
      return !interrupted;
    }
    if (step.enters()) exit.emplace(step);
    interrupted = step.kind == Step::Kind::kInterrupt;
    return !exit && step.kind != Step::Kind::kRepeat;
  });
}

Result<std::optional<Step>> last_step(History& history, Moment before,
                                      const std::function<bool(const Step&)>& test) {
  return find_step(history, Direction::kBackward, {.to = before}, test);
}

// What a return went back to; or the return itself, if it was only a way to jump.
Result<Step> matching_entry(History& history, const Step& exit) {
  const std::optional<Step> entry = HZLAB_TRY(last_step(history, exit.start, [&](const Step& step) {
    return (step.enters() || step.kind == Step::Kind::kReturn) && step.slot() == exit.slot();
  }));
  const bool matches = entry && entry->enters() &&
                       static_cast<uint16_t>(exit.next_pc - entry->written) < kMostInline;
  return matches ? *entry : exit;
}

Result<std::optional<Moment>> backward_over(History& history) {
  for (Moment from = history.here();;) {
    const std::optional<Step> last =
        HZLAB_TRY(last_step(history, from, [](const Step&) { return true; }));
    if (!last) return std::nullopt;
    if (last->kind == Step::Kind::kReturn) {
      const Step entry = HZLAB_TRY(matching_entry(history, *last));
      if (entry.kind != Step::Kind::kInterrupt) return entry.start;
      from = entry.start;
      continue;
    }
    const std::optional<Step> other =
        HZLAB_TRY(last_step(history, last->start, [&](const Step& step) {
          return step.kind != Step::Kind::kRepeat || step.pc != last->pc;
        }));
    return start_of(HZLAB_TRY(find_step(history, Direction::kForward,
                                        {.from = other ? other->start.next() : Moment{}},
                                        [](const Step&) { return true; })));
  }
}

}  // namespace

Result<std::vector<Step>> find_frames(History& history, size_t most) {
  const Moment here = history.here();
  const Stretch past{.to = here};
  StackWriters writers(history);
  std::vector<Step> frames;
  const auto look = [&](const Slice& slice) {
    for_each_step(history, slice, here.cpu, past, Loops::kEndsOnly,
                  [&](const Step& step) { writers.add(step); });
  };
  const auto enough = [&](Cycle reached) {
    frames = writers.frames();
    const bool more = here.time - reached < kRecent || writers.may_have_more_above(frames);
    return more && frames.size() < most ? Scan::kContinue : Scan::kStop;
  };
  HZLAB_TRY(history.read(Direction::kBackward, past, {look, enough}));
  frames.resize(std::min(frames.size(), most));
  return frames;
}

Result<std::optional<Moment>> step_over(History& history, Direction direction) {
  return direction == Direction::kForward ? forward_over(history) : backward_over(history);
}

Result<std::optional<Moment>> step_out(History& history, Direction direction) {
  const std::vector<Step> frames = HZLAB_TRY(find_frames(history, 1));
  if (frames.empty()) return fail("no call is under way here");
  if (direction == Direction::kBackward) return frames.front().start;
  FrameExit exit(frames.front());
  return after(history, [&](const Step& step) { return exit.is(step); });
}

}  // namespace hzlab::debug
