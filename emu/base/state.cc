// A saved state is a sequence of entries in visiting order: a tag byte and, for all but kLeave,
// a name (length, then text). A number's value follows as a varint, bytes as length and content.
#include "emu/base/state.h"

#include <algorithm>
#include <cstring>

namespace hzlab {
namespace {

enum Tag : uint8_t { kNumber = 1, kBytes = 2, kEnter = 3, kLeave = 4 };

bool all_zero(ByteView bytes) {
  return bytes.empty() ||
         (bytes[0] == 0 && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
}

class Saver : public StateVisitor {
 public:
  Bytes take() { return std::move(out_); }

 protected:
  void number(std::string_view name, uint64_t& value, uint64_t /*max*/) override {
    if (value == 0) return;
    begin(kNumber, name);
    put_varint(out_, value);
  }

  void bytes(std::string_view name, std::span<uint8_t> value) override {
    if (all_zero(value)) return;
    begin(kBytes, name);
    put_varint(out_, value.size());
    out_.insert(out_.end(), value.begin(), value.end());
  }

  void enter(std::string_view name) override {
    const size_t start = out_.size();
    begin(kEnter, name);
    groups_.push_back({start, out_.size()});
  }

  void leave() override {
    const Group group = groups_.back();
    groups_.pop_back();
    if (out_.size() == group.content) {
      out_.resize(group.start);
    } else {
      out_.push_back(kLeave);
    }
  }

 private:
  struct Group {
    size_t start;
    size_t content;
  };

  void begin(Tag tag, std::string_view name) {
    out_.push_back(tag);
    put_varint(out_, name.size());
    out_.insert(out_.end(), name.begin(), name.end());
  }

  Bytes out_;
  std::vector<Group> groups_;
};

class Hasher final : public Saver {
  // Saves copying the RAM.
  void bytes(std::string_view name, std::span<uint8_t> value) override {
    uint64_t hash = all_zero(value) ? 0 : hash_bytes(value);
    number(name, hash, UINT64_MAX);
  }

  Sharing sharing() const override { return Sharing::kByHash; }
};

class Loader final : public StateVisitor {
 public:
  explicit Loader(ByteView saved) : in_(saved) {}

  bool loading() const override { return true; }

  Result<> finish() {
    if (in_.overran()) refuse("it ends early");
    if (!in_.rest().empty()) refuse("it has a field that this machine lacks");
    if (!problem_.empty()) return fail("the saved state is unusable: {}", problem_);
    return {};
  }

 private:
  void number(std::string_view name, uint64_t& value, uint64_t max) override {
    value = accept(kNumber, name) ? in_.varint() : 0;
    if (value <= max) return;
    refuse(fmt::format("'{}' is {}, above its limit of {}", name, value, max));
    value = 0;
  }

  void bytes(std::string_view name, std::span<uint8_t> value) override {
    if (accept(kBytes, name)) {
      const ByteView saved = in_.take(in_.varint());
      if (saved.size() == value.size()) {
        std::copy(saved.begin(), saved.end(), value.begin());
        return;
      }
      refuse(fmt::format("'{}' has {} bytes, not {}", name, saved.size(), value.size()));
    }
    std::fill(value.begin(), value.end(), 0);
  }

  void enter(std::string_view name) override {
    if (!accept(kEnter, name)) ++absent_depth_;
  }

  void leave() override {
    if (absent_depth_ > 0) {
      --absent_depth_;
    } else if (in_.byte() != kLeave) {
      refuse("it has a field that this machine lacks");
    }
  }

  // Consumes the next entry's tag and name if they are these; otherwise the field was zero.
  bool accept(Tag tag, std::string_view name) {
    if (absent_depth_ > 0 || !problem_.empty()) return false;
    ByteReader ahead = in_;
    if (ahead.byte() != tag || as_text(ahead.take(ahead.varint())) != name) return false;
    in_ = ahead;
    return true;
  }

  void refuse(std::string problem) {
    if (problem_.empty()) problem_ = std::move(problem);
  }

  ByteReader in_;
  int absent_depth_ = 0;
  std::string problem_;
};

}  // namespace

Bytes save_state(Visitable object) {
  Saver saver;
  object.accept(saver);
  return saver.take();
}

Result<> load_state(Visitable object, ByteView saved) {
  Loader loader(saved);
  object.accept(loader);
  return loader.finish();
}

uint64_t hash_state(Visitable object) {
  Hasher hasher;
  object.accept(hasher);
  return hash_bytes(hasher.take());
}

}  // namespace hzlab
