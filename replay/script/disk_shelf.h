#pragma once

#include <map>
#include <string>
#include <vector>

#include "replay/script/driver.h"
#include "replay/script/script.h"

namespace hzlab {

// Remembers which file each drive's diskette came from, and keeps those that are taken out. So a
// diskette that goes back in still has what was written on it, and none is lost before saving.
class DiskShelf {
 public:
  DiskShelf() = default;
  explicit DiskShelf(const std::vector<std::string>& paths_by_drive);

  // Any action; `path` is the file of an Insert.
  Result<> apply(Driver driver, const Action& action, const std::string& path);

  // Every diskette that came from a file, as it is now: those in drives, then the others.
  std::vector<NamedDisk> all(const Machine& machine) const;

 private:
  std::map<size_t, std::string> in_drive_;
  std::vector<NamedDisk> removed_;
};

}  // namespace hzlab
