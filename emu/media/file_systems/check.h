// What is wrong with a diskette: in its sectors, and in its directory if it is a DOS disk.
#pragma once

#include <string>
#include <vector>

#include "emu/media/diskette.h"

namespace hzlab {

struct DiskProblem {
  std::string_view kind;  // a fixed word, such as "overlap"
  std::string message;    // safe to show
};

std::vector<DiskProblem> check_diskette(const Diskette& diskette);

}  // namespace hzlab
