// What the files of host/ share for working with POSIX descriptors.
#pragma once

#include <sys/types.h>

#include <cerrno>
#include <utility>

#include "emu/base/bytes.h"
#include "emu/base/result.h"

namespace hzlab {

inline constexpr mode_t kNewFileMode = 0666;  // less the umask

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor() { close(); }

  explicit operator bool() const { return number_ >= 0; }
  int operator*() const { return number_; }

  // False if a write turns out to have failed; errno says why.
  bool close();

 private:
  int number_;
};

// "cannot `verb` `path`: " and the cause.
tl::unexpected<Error> cannot(std::string_view verb, std::string_view path, int error = errno);

// On failure errno says why.
bool write_all(int file, ByteView bytes);

}  // namespace hzlab
