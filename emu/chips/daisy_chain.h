// The mode 2 interrupt daisy chain of the Z80 family: who may interrupt, who answers an
// acknowledge, and whom a RETI releases.
//
// Not modelled: the time that IEI takes to ripple, and a RETI's bytes seen as another's operands.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "emu/bus/time.h"

namespace hzlab {

// A chip with up to eight sources of interrupts, a bit for each. Bit 0 has the highest priority.
class DaisyLink {
 public:
  virtual ~DaisyLink() = default;

  // The sources that are pending and enabled, whether or not the chain lets them through.
  virtual uint8_t requests() const = 0;
  uint8_t in_service() const { return in_service_; }

 protected:
  // The processor takes this source's interrupt. Gives the vector.
  virtual uint8_t acknowledge(int source, Cycle at) = 0;
  // Ends the service of the highest source that is in service.
  virtual void release() { in_service_ &= in_service_ - 1; }

  uint8_t in_service_ = 0;

 private:
  friend class DaisyChain;
};

// It has no state of its own. The chips must have caught up.
class DaisyChain {
 public:
  // Highest priority first.
  explicit DaisyChain(std::vector<DaisyLink*> links) : links_(std::move(links)) {}

  // The INT line.
  bool interrupt() const;
  // The last chip's IEO: nothing is pending or in service, so a device further on may answer.
  bool enables_next() const;

  // The vector, or nothing if the interrupt is not the chain's, in which case nothing changes.
  std::optional<uint8_t> acknowledge(Cycle at);
  void return_from_interrupt();

 private:
  DaisyLink* requester() const;

  std::vector<DaisyLink*> links_;
};

}  // namespace hzlab
