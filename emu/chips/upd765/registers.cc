#include "emu/chips/upd765/registers.h"

namespace hzlab::upd765 {

CommandInfo command_info(uint8_t first_byte) {
  switch (first_byte & kOpcodeMask) {
    case kReadTrack: return {"read a track", kLongestCommand, true};
    case kSpecify: return {"specify", 3};
    case kSenseDriveStatus: return {"sense drive status", 2};
    case kWriteData: return {"write data", kLongestCommand, true};
    case kReadData: return {"read data", kLongestCommand, true};
    case kRecalibrate: return {"recalibrate", 2};
    case kSenseInterruptStatus: return {"sense interrupt status", 1};
    case kWriteDeletedData: return {"write deleted data", kLongestCommand, true};
    case kReadId: return {"read ID", 2, true};
    case kReadDeletedData: return {"read deleted data", kLongestCommand, true};
    case kFormatTrack: return {"format a track", 6, true};
    case kSeek: return {"seek", 3};
    case kScanEqual: return {"scan equal", kLongestCommand, true};
    case kScanLowOrEqual: return {"scan low or equal", kLongestCommand, true};
    case kScanHighOrEqual: return {"scan high or equal", kLongestCommand, true};
    default: return {};
  }
}

std::string describe_main_status(uint8_t status) {
  std::string text;
  for (const char* name : {"RQM", "DIO", "EXM", "CB", "D3B", "D2B", "D1B", "D0B"}) {
    if (status & kRqm) text.append(text.empty() ? "" : " ").append(name);
    status <<= 1;
  }
  return text.empty() ? "none" : text;
}

}  // namespace hzlab::upd765
