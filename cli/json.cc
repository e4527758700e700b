#include "cli/json.h"

#include <nlohmann/json.hpp>

namespace hzlab {

using Tree = nlohmann::ordered_json;

struct Json::Value {
  Tree tree;
};

Json::Json(Value value) : value_(std::make_unique<Value>(std::move(value))) {}
Json::Json(bool value) : Json(Value{value}) {}
Json::Json(int64_t value) : Json(Value{value}) {}
Json::Json(uint64_t value) : Json(Value{value}) {}
Json::Json(double value) : Json(Value{value}) {}
Json::Json(const std::string& value) : Json(Value{value}) {}
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json Json::object() { return Json(Value{Tree::object()}); }
Json Json::array() { return Json(Value{Tree::array()}); }

Json& Json::set(const std::string& key, Json value) {
  value_->tree[key] = std::move(value.value_->tree);
  return *this;
}

Json& Json::push(Json value) {
  value_->tree.push_back(std::move(value.value_->tree));
  return *this;
}

std::string Json::line() const {
  return value_->tree.dump(/*indent=*/-1, ' ', /*ensure_ascii=*/true,
                           Tree::error_handler_t::replace) +
         "\n";
}

}  // namespace hzlab
