#include "host/file.h"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "tests/support/process.h"
#include "tests/support/results.h"

namespace hzlab {
namespace {

TEST(ReadFile, ReadsUpToItsLimitAndNoMore) {
  const TempFolder folder;
  const std::string content(200'000, 'x');
  const std::string path = folder.write("a", content);
  EXPECT_EQ(as_text(must(read_file(path, content.size()))), content);
  EXPECT_TRUE(fails_with(read_file(path, content.size() - 1), "larger than the limit of 199999"));
  EXPECT_TRUE(fails_with(read_file("/dev/zero", 1000), "larger than the limit"));
}

TEST(ReadFile, NamesTheFileAndTheCause) {
  const TempFolder folder;
  EXPECT_TRUE(fails_with(read_file(folder.path(), 1), folder.path() + ": it is a folder"));
  EXPECT_TRUE(fails_with(read_file(folder.path("a\033b"), 1), "a\\x1Bb: No such file"));
}

TEST(WriteFile, KeepsTheModeAndTheLink) {
  const TempFolder folder;
  const std::string path = folder.write("real", "old");
  ASSERT_EQ(chmod(path.c_str(), 0640), 0);
  ASSERT_EQ(symlink("real", folder.path("link").c_str()), 0);
  must(write_file(folder.path("link"), as_bytes("new")));
  EXPECT_EQ(folder.read("real"), "new");
  struct stat status {};
  ASSERT_EQ(stat(path.c_str(), &status), 0);
  EXPECT_EQ(status.st_mode & ALLPERMS, 0640U);
  EXPECT_TRUE(same_file(folder.path("link"), path));
}

TEST(WriteFile, RefusesWhatItShouldNotReplace) {
  const TempFolder folder;
  const std::string path = folder.write("a", "old");
  ASSERT_EQ(chmod(path.c_str(), 0444), 0);
  EXPECT_TRUE(fails_with(write_file(path, as_bytes("new")), "read-only"));
  EXPECT_EQ(folder.read("a"), "old");
  EXPECT_TRUE(fails_with(write_file(folder.path(), {}), "it is a folder"));
  EXPECT_TRUE(fails_with(check_writable(folder.path("no/a")), "No such file"));
}

TEST(WriteFile, AFailedWriteLeavesTheOldFileAndNoOther) {
  const TempFolder folder;
  const std::string path = folder.write("a", "old");
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit small{.rlim_cur = 10, .rlim_max = usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &small), 0);
  const Result<> written = write_file(path, Bytes(100));
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
  EXPECT_TRUE(fails_with(written, "File too large"));
  EXPECT_EQ(folder.read("a"), "old");
  EXPECT_EQ(run_program({"ls", "-A", folder.path()}).out, "a\n");
}

TEST(WriteNewFile, TakesTheFirstFreeName) {
  const TempFolder folder;
  EXPECT_EQ(must(write_new_file(folder.path("a"), ".x", as_bytes("1"))), folder.path("a.x"));
  EXPECT_EQ(must(write_new_file(folder.path("a"), ".x", as_bytes("2"))), folder.path("a-2.x"));
  EXPECT_EQ(folder.read("a.x") + folder.read("a-2.x"), "12");
}

TEST(SameFile, SeesThroughLinksAndSpellings) {
  const TempFolder folder;
  const std::string path = folder.write("a", "");
  ASSERT_EQ(link(path.c_str(), folder.path("hard").c_str()), 0);
  ASSERT_EQ(symlink("new", folder.path("dangling").c_str()), 0);
  EXPECT_TRUE(same_file(path, folder.path("hard")));
  EXPECT_TRUE(same_file(folder.path("./new"), folder.path("dangling")));
  EXPECT_FALSE(same_file(folder.path("new"), folder.path("other")));
  EXPECT_FALSE(same_file(path, folder.write("b", "")));
  EXPECT_FALSE(same_file("/dev/null", "/dev/null"));
}

}  // namespace
}  // namespace hzlab
