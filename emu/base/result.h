// Errors are values. The message is for the user: it names the thing, the cause and the way out.
#pragma once

#include <fmt/core.h>

#include <string>
#include <tl/expected.hpp>
#include <utility>

namespace hzlab {

struct Error {
  std::string message;
};

template <class T = void>
using Result = tl::expected<T, Error>;

template <class... Args>
tl::unexpected<Error> fail(fmt::format_string<Args...> format, Args&&... args) {
  return tl::unexpected(Error{fmt::format(format, std::forward<Args>(args)...)});
}

}  // namespace hzlab

// Yields the value of a Result, or returns its error from the enclosing function.
#define HZLAB_TRY(...)                                                       \
  ({                                                                         \
    auto hzlab_tried = (__VA_ARGS__);                                        \
    if (!hzlab_tried) return tl::unexpected(std::move(hzlab_tried.error())); \
    ::hzlab::internal::unwrap(std::move(hzlab_tried));                       \
  })

namespace hzlab::internal {

template <class T>
T unwrap(Result<T>&& result) {
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

}  // namespace hzlab::internal
