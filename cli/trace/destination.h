// Where a command's product goes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "replay/export/text_out.h"

namespace hzlab {

// Refuses a `path` that is one of the traces or cannot be written. An empty one is not checked.
Result<> check_output(std::string_view flag, const std::string& path,
                      const std::vector<std::string>& traces);

// Gives `write` the file, or standard output if `path` is empty. A reader that goes away, as `head`
// does, ends the work early and is not an error.
Result<> write_text(const std::string& path, const std::function<Result<>(TextOut& out)>& write);

}  // namespace hzlab
