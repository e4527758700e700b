// JSON for reports. It keeps nlohmann's header, which is slow to compile, in one file.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace hzlab {

class Json {
 public:
  static Json object();
  static Json array();

  // Values convert implicitly: report.set("cycles", 12).
  Json(bool value);
  Json(int64_t value);
  Json(uint64_t value);
  Json(double value);
  Json(const std::string& value);
  Json(const char* value) : Json(std::string(value)) {}
  Json(std::string_view value) : Json(std::string(value)) {}
  template <std::integral T>
  Json(T value) : Json(static_cast<int64_t>(value)) {}

  Json(Json&& other) noexcept;
  ~Json();

  // Fields keep their order.
  Json& set(const std::string& key, Json value);
  Json& push(Json value);

  // One line of ASCII with its newline. Bytes that are not UTF-8 become U+FFFD.
  std::string line() const;

 private:
  struct Value;
  explicit Json(Value value);
  std::unique_ptr<Value> value_;
};

}  // namespace hzlab
