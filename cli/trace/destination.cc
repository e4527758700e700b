#include "cli/trace/destination.h"

#include <poll.h>
#include <unistd.h>

#include <csignal>

#include "cli/output.h"
#include "host/file.h"
#include "host/stream_file.h"

namespace hzlab {
namespace {

bool reader_has_gone() {
  pollfd output{.fd = STDOUT_FILENO};
  return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

}  // namespace

Result<> check_output(std::string_view flag, const std::string& path,
                      const std::vector<std::string>& traces) {
  if (path.empty()) return {};
  for (const std::string& trace : traces) {
    if (same_file(path, trace)) {
      return fail("{} would overwrite the trace {}; give it another name", flag,
                  display_path(path));
    }
  }
  return check_writable(path);
}

Result<> write_text(const std::string& path, const std::function<Result<>(TextOut& out)>& write) {
  if (!path.empty()) {
    OutputFile file = HZLAB_TRY(OutputFile::create(path));
    TextOut out([&file](std::string_view text) { return file.write(as_bytes(text)); });
    HZLAB_TRY(write(out));
    HZLAB_TRY(out.flush());
    return file.close();
  }
  std::signal(SIGPIPE, SIG_IGN);
  bool gone = false;
  TextOut out([&gone](std::string_view text) -> Result<> {
    Result<> printed = print(text);
    gone = (text.empty() || !printed) && reader_has_gone();
    return gone ? fail("standard output is closed") : printed;
  });
  const Result<> written = write(out).and_then([&out] { return out.flush(); });
  return gone ? Result<>() : written;
}

}  // namespace hzlab
