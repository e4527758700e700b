#include "tests/support/testdata.h"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace hzlab {

std::string testdata_path(std::string_view name) {
  const char* folder = std::getenv("HZLAB_TESTDATA");
  return std::string(folder ? folder : "../shared") + "/" + std::string(name);
}

bool has_testdata(std::string_view name) { return access(testdata_path(name).c_str(), R_OK) == 0; }

Bytes read_testdata(std::string_view name) {
  std::ifstream file(testdata_path(name), std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + testdata_path(name));
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace hzlab
