// CP/M programs that only compute and print, such as ZEXDOC and ZEXALL, on a Horizon with no CP/M.
#pragma once

#include <string_view>
#include <vector>

#include "emu/machine/input.h"

namespace hzlab {

// A file of user 0, such as "ZEXDOC.COM", from a raw image of a standard 8-inch CP/M disk
// (77 x 26 x 128).
Result<Bytes> extract_cpm_file(ByteView image, std::string_view name);

// Applied at power-on, these load the program with a stand-in for the BDOS and start it. It
// prints on the console, and the processor halts once it has ended.
std::vector<Action> start_cpm_program(Bytes program);

}  // namespace hzlab
