// One field list serves save, load, hash, snapshot and display. A type with state has
//
//   void visit(StateVisitor& v) { v("phase", phase_, Phase::kLast); v("buffer", buffer_); }
//
// Names are part of the trace format. A field that is zero is left out of saves and hashes, so a
// new field that stays zero under the old behaviour does not disturb older traces. Loaded bytes
// are untrusted: give a maximum for every field that indexes, shifts, divides or bounds a loop.
#pragma once

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "emu/base/bytes.h"
#include "emu/base/result.h"

namespace hzlab {

class StateVisitor;

class Visitable {
 public:
  // Refers to anything with a `visit` member, for the length of a call.
  template <class T>
  Visitable(T& object)  // NOLINT(google-explicit-constructor)
      : object_(&object), visit_([](void* p, StateVisitor& v) { static_cast<T*>(p)->visit(v); }) {}

  void accept(StateVisitor& visitor) const { visit_(object_, visitor); }

 private:
  void* object_;
  void (*visit_)(void*, StateVisitor&);
};

// Self-describing bytes: see "State" in docs/trace-format.md.
Bytes save_state(Visitable object);
// After a failure the object is safe to use, but holds a mixture of old and new.
Result<> load_state(Visitable object, ByteView saved);
uint64_t hash_state(Visitable object);

// A large, seldom changed value such as a disk track. Copies share it until one is edited, and
// its hash is remembered, which keeps snapshots and state hashes cheap.
template <class T>
class Shared {
 public:
  const T& operator*() const { return *value_; }
  const T* operator->() const { return value_.get(); }

  // Do not keep the reference: the next hash or copy assumes that editing is over.
  T& edit() {
    if (value_.use_count() > 1) value_ = std::make_shared<T>(*value_);
    hash_.reset();
    return *value_;
  }

  bool operator==(const Shared& other) const {
    return value_ == other.value_ || *value_ == *other.value_;
  }

 private:
  friend class StateVisitor;
  std::shared_ptr<T> value_ = std::make_shared<T>();
  std::optional<uint64_t> hash_;
};

class StateVisitor {
 public:
  virtual ~StateVisitor() = default;

  // True when the visit changes the object, which should then rebuild what it derives from state.
  virtual bool loading() const { return false; }

  // A bool, an unsigned integer or an enum, from zero to `max`.
  template <class T>
  void operator()(std::string_view name, T& field, std::type_identity_t<T> max) {
    static_assert(std::is_unsigned_v<T> || std::is_enum_v<T>);
    auto value = static_cast<uint64_t>(field);
    number(name, value, static_cast<uint64_t>(max));
    if (loading()) field = static_cast<T>(value);
  }

  // A bool or unsigned integer with any value, or a type with its own `visit`.
  template <class T>
  void operator()(std::string_view name, T& field) {
    if constexpr (std::is_unsigned_v<T>) {
      (*this)(name, field, std::numeric_limits<T>::max());
    } else {
      enter(name);
      field.visit(*this);
      leave();
    }
  }

  // Elements whose number the configuration fixes.
  template <class T>
  void operator()(std::string_view name, std::span<T> field) {
    if constexpr (std::is_same_v<T, uint8_t>) {
      bytes(name, field);
    } else {
      enter(name);
      for (size_t i = 0; i < field.size(); ++i) (*this)(std::to_string(i), field[i]);
      leave();
    }
  }

  template <class T, size_t kSize>
  void operator()(std::string_view name, std::array<T, kSize>& field) {
    (*this)(name, std::span<T>(field));
  }

  template <class T>
  void operator()(std::string_view name, std::vector<T>& field, size_t max_size) {
    uint64_t size = field.size();
    enter(name);
    number("size", size, max_size);
    if (loading()) field.resize(size);
    (*this)("items", std::span<T>(field));
    leave();
  }

  template <class T>
  void operator()(std::string_view name, std::optional<T>& field) {
    bool present = field.has_value();
    enter(name);
    (*this)("present", present);
    if (loading() && !present) field.reset();
    if (present) (*this)("value", field ? *field : field.emplace());
    leave();
  }

  template <class T>
  void operator()(std::string_view name, Shared<T>& field) {
    switch (sharing()) {
      case Sharing::kByValue: (*this)(name, loading() ? field.edit() : *field.value_); break;
      case Sharing::kByHash:
        if (!field.hash_) field.hash_ = hash_state(*field.value_);
        (*this)(name, *field.hash_);
        break;
      case Sharing::kByPointer: {
        std::shared_ptr<void> value = field.value_;
        pointer(value, field.hash_);
        field.value_ = std::static_pointer_cast<T>(std::move(value));
      }
    }
  }

 protected:
  enum class Sharing { kByValue, kByHash, kByPointer };

  virtual void number(std::string_view name, uint64_t& value, uint64_t max) = 0;
  virtual void bytes(std::string_view name, std::span<uint8_t> value) = 0;
  virtual void enter(std::string_view name) = 0;
  virtual void leave() = 0;
  virtual Sharing sharing() const { return Sharing::kByValue; }
  virtual void pointer(std::shared_ptr<void>& /*value*/, std::optional<uint64_t>& /*hash*/) {}
};

}  // namespace hzlab
