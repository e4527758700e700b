// Which of the guest's instructions a corpus reaches after the snapshot.
#pragma once

#include "fuzz/guest/executor.h"

namespace hzlab::fuzz {

struct Coverage {
  size_t unchanged = 0;  // instructions run with the original data
  size_t fuzzed = 0;     // and with any input of the corpus
  std::string listing;
};

Result<Coverage> measure_coverage(Executor& executor, const std::vector<std::string>& corpus_files);

}  // namespace hzlab::fuzz
