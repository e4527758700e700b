#include "cli/commands.h"
#include "cli/manual/manual.h"
#include "cli/output.h"

int main(int argc, char** argv) {
  using namespace hzlab;
  const std::string_view wanted = argc == 2 ? argv[1] : "";
  Result<> printed = fail("usage: generate man|completion");
  if (wanted == "man") printed = print(man_page(root_command()));
  if (wanted == "completion") printed = print(bash_completion(root_command()));
  if (!printed) tell(printed.error().message);
  return static_cast<int>(printed ? ExitCode::kDone : ExitCode::kUnusable);
}
