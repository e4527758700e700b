// Run under callgrind by bench/gate: names the compiler, and dumps a count of host instructions for
// each case.
#include <valgrind/callgrind.h>

#include "bench/cases.h"

namespace hzlab {
namespace {

Result<> count(const Case& work) {
  const Case::Run run = HZLAB_TRY(work.prepare());
  HZLAB_TRY(run());  // leaves out what happens only once, such as binding symbols
  CALLGRIND_ZERO_STATS;
  HZLAB_TRY(run());
  CALLGRIND_DUMP_STATS_AT(work.name.c_str());
  return {};
}

}  // namespace
}  // namespace hzlab

int main() {
#ifdef __clang__
  fmt::print("clang-{}.{}\n", __clang_major__, __clang_minor__);
#else
  fmt::print("gcc-{}.{}\n", __GNUC__, __GNUC_MINOR__);
#endif
  for (const hzlab::Case& work : hzlab::all_cases()) {
    if (const hzlab::Result<> counted = hzlab::count(work); !counted) {
      fmt::print(stderr, "{}: {}\n", work.name, counted.error().message);
      return 1;
    }
  }
  return 0;
}
