#include "corpora/demo/demo.h"

#include "corpora/guests/demo_guest.h"
#include "emu/media/nsi.h"

namespace hzlab {

Diskette demo_diskette() { return north_star_diskette(Density::kDouble, 1, demo_guest::bytes()); }

std::string_view demo_script() {
  return R"(expect "demo> " within 10s
send "LI\r"
expect "SCRATCH" within 10s
expect "demo> " within 10s
send "WR\r"
expect "VERIFIED" within 10s
expect "demo> " within 10s
)";
}

}  // namespace hzlab
