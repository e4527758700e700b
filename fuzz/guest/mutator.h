// Changes an input in ways that suit a disk, without ever moving its bytes.
#pragma once

#include <deque>
#include <memory>
#include <random>

#include "emu/z80/probe.h"
#include "fuzz/guest/input_layout.h"

namespace hzlab::fuzz {

class Mutator {
 public:
  // libFuzzer's own mutation of up to `max_size` bytes, which returns the new size.
  using Generic = size_t (*)(uint8_t* bytes, size_t size, size_t max_size);

  Mutator(const InputLayout& layout, const Probe& probe, Generic generic)
      : layout_(layout), probe_(probe), generic_(generic) {}

  void mutate(std::span<uint8_t> input, unsigned seed);

  // `input` has just run and reached something new. The comparisons that it failed are tried next.
  void follow_up(ByteView input);

 private:
  struct Lead {
    std::shared_ptr<const Bytes> input;
    Probe::Comparison comparison;
    size_t tries = 0;
  };

  void pursue_lead(std::span<uint8_t> input);
  void replace(std::span<uint8_t> bytes, Probe::Comparison comparison, size_t attempt);
  size_t below(size_t limit) { return random_() % limit; }
  std::span<uint8_t> stretch_of(std::span<uint8_t> bytes);
  void mutate_bytes(std::span<uint8_t> bytes, ByteView original);
  void satisfy_comparison(std::span<uint8_t> bytes);
  void change_directory_entry(std::span<uint8_t> sector);

  const InputLayout& layout_;
  const Probe& probe_;
  Generic generic_;
  std::mt19937 random_;
  std::deque<Lead> leads_;  // the newest last
};

}  // namespace hzlab::fuzz
