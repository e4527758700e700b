// Runs programs as a user would. A test that runs hzlab needs data = ["//cli:hzlab"].
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hzlab {

struct Launch {
  std::string input;                     // all of standard input, which is not a terminal
  std::vector<std::string> environment;  // "NAME=value", added to the test's own
  std::string folder;                    // the working directory, if not the test's own
};

struct Outcome {
  int status = 0;  // as a shell gives it: 128 plus the number of a fatal signal
  std::string out;
  std::string err;
};

// Absolute.
std::string hzlab_path();

// `command` starts with the program, which is looked up in PATH.
Outcome run_program(const std::vector<std::string>& command, const Launch& launch = {});
Outcome run_hzlab(std::vector<std::string> arguments, const Launch& launch = {});

// A new folder, removed with all that it holds at the end of its scope.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  const std::string& path() const { return path_; }
  std::string path(std::string_view name) const;
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;
  std::string read(std::string_view name) const;
  bool has(std::string_view name) const;

 private:
  std::string path_;
};

}  // namespace hzlab
