// The demo disk: a bootable North Star disk of our own, assembled from corpora/guests/demo.asm.
#pragma once

#include <string_view>

#include "emu/media/diskette.h"

namespace hzlab {

// It prints a banner and the prompt "demo> ". LI lists its directory, and WR writes a sector and
// verifies it.
Diskette demo_diskette();

// A script that boots the disk and gives both commands.
std::string_view demo_script();

}  // namespace hzlab
