#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <limits>

#include "cli/commands.h"
#include "cli/run_from.h"
#include "cli/run_operators.h"
#include "cli/run_plan.h"
#include "cli/run_save.h"
#include "cli/run_terminal.h"
#include "cli/stats.h"

namespace hzlab {
namespace {

constexpr const char* kNullDevice = "/dev/null";

// What a run leaves behind, however it ended.
struct Ending {
  Result<> result;
  std::optional<std::string> failed_check;
  DiskShelf disks;
  bool at_terminal = false;
};

// Otherwise the trace could be opened as standard output, and have the console written into it.
void fill_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open(kNullDevice, O_RDWR);
  }
}

bool input_is_null_device() {
  struct stat input {};
  struct stat null {};
  return fstat(STDIN_FILENO, &input) == 0 && stat(kNullDevice, &null) == 0 &&
         S_ISCHR(input.st_mode) && input.st_rdev == null.st_rdev;
}

Ending drive(Session& session, const RunPlan& plan, const RunArguments& arguments) {
  Ending ending{.disks = DiskShelf(plan.paths_by_drive),
                .at_terminal = !plan.script && isatty(STDIN_FILENO) != 0};
  const double usual_speed = ending.at_terminal ? 1 : std::numeric_limits<double>::infinity();
  const Cycle start = session.machine().now();
  const RunLimits limits{
      .speed = arguments.speed.value_or(usual_speed),
      .cycles = start + std::min(arguments.max_cycles.value_or(kNever), kNever - start)};
  Screen screen(/*shows_progress=*/!ending.at_terminal);
  bool text_left = false;
  if (plan.script) {
    ScriptOperator script(ScriptRunner(*plan.script, ending.disks));
    ending.result = run_loop(session, script, screen, limits);
    ending.failed_check = script.failure();
    ending.disks = script.disks();
  } else if (ending.at_terminal) {
    tell(fmt::format("press {} to quit", TerminalOperator::kEscapeKeyName));
    TerminalOperator person;
    ending.result = run_loop(session, person, screen, limits);
  } else if (arguments.max_cycles && input_is_null_device()) {
    AbsentOperator nobody;
    ending.result = run_loop(session, nobody, screen, limits);
  } else {
    PipeOperator pipe(screen);
    ending.result = run_loop(session, pipe, screen, limits);
    text_left = pipe.has_unsent_text();
  }
  screen.close();
  if (text_left) tell("the run ended before the guest had taken all of its input");
  return ending;
}

Result<> finish(Session& session, const std::string& stats_path) {
  const RunStats stats = HZLAB_TRY(session.finish());
  return stats_path.empty() ? Result<>() : write_stats(stats_path, stats);
}

Result<ExitCode> run(const RunArguments& arguments) {
  fill_closed_streams();
  const RunPlan plan = HZLAB_TRY(plan_run(arguments));
  const StopRequest stop_request;
  const std::unique_ptr<Session> session =
      HZLAB_TRY(Session::start(plan.setup, arguments.session, plan.state));
  for (const Action& action : plan.first_actions) HZLAB_TRY(session->apply(action));
  const Ending ending = drive(*session, plan, arguments);

  // Nothing that went wrong is a reason to lose the disks or the trace as well.
  if (!ending.result) {
    tell(ending.result.error().message);
  } else if (ending.failed_check) {
    tell(*ending.failed_check);
  }
  const SaveDisks unasked = ending.at_terminal ? SaveDisks::kAsCopies : SaveDisks::kNot;
  const SaveDisks asked = arguments.from ? SaveDisks::kAsCopies : SaveDisks::kInPlace;
  const bool saved = save_changed_disks(ending.disks.all(session->machine()), plan.original_disks,
                                        arguments.write ? asked : unasked);
  const Result<> finished = finish(*session, arguments.stats);
  if (!finished && (ending.result || ending.result.error().message != finished.error().message)) {
    tell(finished.error().message);
  }
  StopRequest::obey();
  if (!ending.result || !saved || !finished) return ExitCode::kUnusable;
  return ending.failed_check ? ExitCode::kCheckFailed : ExitCode::kDone;
}

void declare(Options& options, RunArguments& arguments) {
  options.texts("DISK", "", "Images for drives 1 to 4", arguments.disks);
  options.machine(arguments.machine);
  options.text("--script", "FILE", "Play this script, and ignore standard input", arguments.script);
  options.text("--record", "OUT.hzt", "Record a trace", arguments.session.trace_path);
  options.choice<EventLevel>("--events", "Record every bus event (the default), or only inputs",
                             arguments.session.events,
                             {{"bus", EventLevel::kBus}, {"inputs", EventLevel::kInputs}});
  const auto add_load = [&arguments](const std::string& given) -> Result<> {
    arguments.loads.push_back(HZLAB_TRY(parse_load(given)));
    return {};
  };
  options.custom("--load", "FILE@ADDR", "Put a file's bytes in RAM", add_load).repeats = true;
  options.address("--start", "Begin here, instead of at the first --load or the boot PROM",
                  arguments.start);
  options.custom("--from", "TRACE@CYCLE", "Carry on from this point of a trace, or from its end",
                 [&arguments](const std::string& given) -> Result<> {
                   arguments.from = HZLAB_TRY(parse_trace_point(given));
                   return {};
                 });
  options.text("--prom", "FILE", "Use this boot PROM dump", arguments.prom);
  options.text("--slave-prom", "FILE", "Use this ROM dump in every slave processor",
               arguments.slave_prom);
  options.count("--max-cycles", "Stop after this many T-states (4,000,000 a second)",
                arguments.max_cycles);
  options.custom("--speed", "N|max", "A multiple of real time: 1 at the keyboard, otherwise max",
                 [&arguments](const std::string& given) -> Result<> {
                   arguments.speed = HZLAB_TRY(parse_speed(given));
                   return {};
                 });
  options.flag("--write", "Save changed disks to their image files at the end", arguments.write);
  options.stepwise(arguments.session.stepwise);
  options.stats(arguments.stats);
}

}  // namespace

Command run_command() {
  return make_command(
      {.name = "run",
       .summary = "Boot disks or run a program, and record it if asked",
       .details = "Keys come from the script, or else from the terminal or a pipe. At a terminal\n"
                  "Ctrl-C goes to the guest and Ctrl-] quits. With a pipe, the run ends when the\n"
                  "input is spent and the guest is idle.",
       .examples = {"hzlab run dos.nsi data.nsi --write", "echo LI | hzlab run dos.nsi",
                    "hzlab run dos.nsi --script basic.txt --record basic.hzt",
                    "hzlab run --load test.bin@0100 --max-cycles 4000000 --stats test.json"}},
      declare, run);
}

}  // namespace hzlab
