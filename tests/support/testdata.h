// Reference material that may not be committed: real disks and Z80 vectors.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>

#include "emu/base/bytes.h"

namespace hzlab {

// `name` under $HZLAB_TESTDATA.
std::string testdata_path(std::string_view name);
bool has_testdata(std::string_view name);
Bytes read_testdata(std::string_view name);

}  // namespace hzlab

#define REQUIRE_TESTDATA(name) \
  if (!::hzlab::has_testdata(name)) GTEST_SKIP() << (name) << " is not in $HZLAB_TESTDATA"
