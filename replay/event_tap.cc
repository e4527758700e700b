#include "replay/event_tap.h"

namespace hzlab {

EventTap::EventTap(Machine& machine) : processors_(machine.processors()) {
  logs_.reserve(processors_.size());
  for (Processor* processor : processors_)
    processor->set_log(&logs_.emplace_back(processor->now()));
}

EventTap::~EventTap() {
  for (Processor* processor : processors_) processor->set_log(nullptr);
}

std::vector<EventBlock> EventTap::take(std::vector<EventBlock> spare) {
  spare.resize(logs_.size());
  for (size_t i = 0; i < logs_.size(); ++i) {
    spare[i] = logs_[i].take(processors_[i]->now(), std::move(spare[i]));
  }
  return spare;
}

}  // namespace hzlab
