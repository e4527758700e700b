#include "emu/base/snapshot.h"

#include <algorithm>

namespace hzlab {
namespace {

// Fields come back in the order they went in, so names are not needed.
class PositionalVisitor : public StateVisitor {
  void enter(std::string_view /*name*/) final {}
  void leave() final {}
  Sharing sharing() const final { return Sharing::kByPointer; }
};

}  // namespace

class Snapshot::Taker final : public PositionalVisitor {
 public:
  explicit Taker(Snapshot& snapshot) : snapshot_(snapshot) {}

 private:
  void number(std::string_view /*name*/, uint64_t& value, uint64_t /*max*/) override {
    snapshot_.numbers_.push_back(value);
  }
  void bytes(std::string_view /*name*/, std::span<uint8_t> value) override {
    snapshot_.bytes_.insert(snapshot_.bytes_.end(), value.begin(), value.end());
  }
  void pointer(std::shared_ptr<void>& value, std::optional<uint64_t>& hash) override {
    snapshot_.shared_.push_back({value, hash});
  }

  Snapshot& snapshot_;
};

class Snapshot::Restorer final : public PositionalVisitor {
 public:
  explicit Restorer(const Snapshot& snapshot)
      : number_(snapshot.numbers_.data()),
        byte_(snapshot.bytes_.data()),
        shared_(snapshot.shared_.data()) {}

  bool loading() const override { return true; }

 private:
  void number(std::string_view /*name*/, uint64_t& value, uint64_t /*max*/) override {
    value = *number_++;
  }
  void bytes(std::string_view /*name*/, std::span<uint8_t> value) override {
    std::copy_n(byte_, value.size(), value.begin());
    byte_ += value.size();
  }
  void pointer(std::shared_ptr<void>& value, std::optional<uint64_t>& hash) override {
    value = shared_->value;
    hash = shared_->hash;
    ++shared_;
  }

  const uint64_t* number_;
  const uint8_t* byte_;
  const SharedValue* shared_;
};

Snapshot::Snapshot(Visitable object) {
  Taker taker(*this);
  object.accept(taker);
}

void Snapshot::restore(Visitable object) const {
  Restorer restorer(*this);
  object.accept(restorer);
}

}  // namespace hzlab
