#include "tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace hzlab {
namespace {

constexpr int kSignalled = 128;

}  // namespace

std::string hzlab_path() { return std::filesystem::absolute("cli/hzlab"); }

Outcome run_program(const std::vector<std::string>& command, const Launch& launch) {
  std::vector<std::string> words = {"env"};
  if (!launch.folder.empty()) words.push_back("--chdir=" + launch.folder);
  words.insert(words.end(), launch.environment.begin(), launch.environment.end());
  words.insert(words.end(), command.begin(), command.end());
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  const TempFolder streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const auto redirect = [&](int descriptor, const std::string& path, int flags) {
    posix_spawn_file_actions_addopen(&actions, descriptor, path.c_str(), flags, 0);
  };
  redirect(STDIN_FILENO, streams.write("in", launch.input), O_RDONLY);
  redirect(STDOUT_FILENO, streams.write("out", ""), O_WRONLY);
  redirect(STDERR_FILENO, streams.write("err", ""), O_WRONLY);
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child) {
    throw std::runtime_error("cannot run " + command.front());
  }
  return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : kSignalled + WTERMSIG(status),
          .out = streams.read("out"),
          .err = streams.read("err")};
}

Outcome run_hzlab(std::vector<std::string> arguments, const Launch& launch) {
  arguments.insert(arguments.begin(), hzlab_path());
  return run_program(arguments, launch);
}

TempFolder::TempFolder() {
  const char* parent = std::getenv("TEST_TMPDIR");
  path_ = std::string(parent ? parent : "/tmp") + "/hzlab-XXXXXX";
  if (!mkdtemp(path_.data())) throw std::runtime_error("cannot create " + path_);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempFolder::path(std::string_view name) const {
  return path_ + "/" + std::string(name);
}

std::string TempFolder::write(std::string_view name, std::string_view content) const {
  std::ofstream file(path(name), std::ios::binary);
  if (!(file << content << std::flush)) throw std::runtime_error("cannot write " + path(name));
  return path(name);
}

std::string TempFolder::read(std::string_view name) const {
  std::ifstream file(path(name), std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path(name));
  return {std::istreambuf_iterator<char>(file), {}};
}

bool TempFolder::has(std::string_view name) const { return std::filesystem::exists(path(name)); }

}  // namespace hzlab
