// The real disks that some benchmarks need, under $HZLAB_TESTDATA.
#pragma once

#include <string>
#include <string_view>

#include "emu/base/result.h"
#include "emu/media/diskette.h"

namespace hzlab {

inline constexpr std::string_view kDosDisk = "dos-2.1.1-dq.nsi";
inline constexpr std::string_view kCpmDisk = "cpm-2.23-dd.nsi";
inline constexpr std::string_view kZexDisk = "cpm-2.2-8in.img";

// If it is not there, this says that `benchmark` is skipped.
bool has_real_disk(std::string_view name, std::string_view benchmark);
Result<Bytes> real_image(std::string_view name);
Result<Diskette> real_disk(std::string_view name);

}  // namespace hzlab
