#include "cli/trace/output_path.h"

#include "host/file.h"

namespace hzlab {

std::string without_suffix(const std::string& path, std::string_view suffix) {
  return path.ends_with(suffix) ? path.substr(0, path.size() - suffix.size()) : path;
}

Result<> check_output(std::string_view flag, const std::string& output, const std::string& needed) {
  if (same_file(output, needed)) {
    return fail("{} would overwrite {}; give it another name", flag, display_path(needed));
  }
  return check_writable(output);
}

}  // namespace hzlab
