#pragma once

#include "bench/workloads/workload.h"
#include "emu/media/diskette.h"

namespace hzlab {

// North Star BASIC from a DOS disk, caught as it starts a program of ours: decimal arithmetic,
// functions, an array, strings and a subroutine.
Result<Workload> basic_workload(const Diskette& dos);

}  // namespace hzlab
