// A diskette as a list of the sectors in which it differs from a plainer one.
#pragma once

#include <vector>

#include "emu/media/diskette.h"

namespace hzlab {

class SectorDifferences {
 public:
  struct Place {
    SectorAddress address;  // a soft sector's number is its position on the track
    bool soft = false;
  };

  // The plainer diskette has the layout of `diskette`. Each of its sectors is the reference's, or
  // blank if that has no such sector or is null.
  SectorDifferences(Diskette diskette, const Diskette* reference);

  const std::vector<Place>& places() const { return places_; }
  // The plainer diskette, but for these of the places.
  Diskette keeping(const std::vector<Place>& places) const;

 private:
  void compare_hard(uint8_t cylinder, uint8_t side, const Diskette* reference);
  void compare_soft(uint8_t cylinder, uint8_t side, const Diskette* reference);

  Diskette diskette_;
  Diskette plain_;
  std::vector<Place> places_;
};

}  // namespace hzlab
