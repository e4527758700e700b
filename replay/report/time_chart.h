#pragma once

#include "replay/report/markup.h"
#include "replay/report/summary.h"

namespace hzlab::report {

// One SVG picture: lanes for the ports, drives, interrupts and incidents, on one time axis.
Markup time_chart(const Summary& summary);

}  // namespace hzlab::report
