#include "emu/chips/daisy_chain.h"

#include <algorithm>
#include <bit>

namespace hzlab {

// A source in service holds off itself and all below it.
DaisyLink* DaisyChain::requester() const {
  for (DaisyLink* link : links_) {
    if (std::countr_zero(link->requests()) < std::countr_zero(link->in_service_)) return link;
    if (link->in_service_ != 0) break;
  }
  return nullptr;
}

bool DaisyChain::interrupt() const { return requester() != nullptr; }

bool DaisyChain::enables_next() const {
  return std::all_of(links_.begin(), links_.end(), [](const DaisyLink* link) {
    return link->requests() == 0 && link->in_service_ == 0;
  });
}

std::optional<uint8_t> DaisyChain::acknowledge(Cycle at) {
  DaisyLink* link = requester();
  if (link == nullptr) return std::nullopt;
  const int source = std::countr_zero(link->requests());
  link->in_service_ |= 1U << source;
  return link->acknowledge(source, at);
}

// A source that is only pending lets IEI through while RETI is fetched, so it is passed over.
void DaisyChain::return_from_interrupt() {
  for (DaisyLink* link : links_) {
    if (link->in_service_ != 0) return link->release();
  }
}

}  // namespace hzlab
