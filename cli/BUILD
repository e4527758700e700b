package(default_visibility = ["//:applications"])

# What every command is made from.
cc_library(
    name = "command",
    srcs = [
        "json.cc",
        "options.cc",
        "output.cc",
        "parser.cc",
    ],
    hdrs = [
        "command.h",
        "json.h",
        "options.h",
        "output.h",
        "parser.h",
    ],
    deps = [
        "//emu/base",
        "//host",
    ],
)

cc_library(
    name = "commands",
    srcs = [
        "bench.cc",
        "commands.cc",
        "demo.cc",
        "replay.cc",
        "replay.h",
        "replay_junit.cc",
        "replay_junit.h",
        "run.cc",
    ],
    hdrs = ["commands.h"],
    deps = [
        ":command",
        ":run_parts",
        ":stats",
        "//cli/debug",
        "//cli/fuzz",
        "//cli/image",
        "//cli/machine",
        "//cli/trace",
        "//corpora/demo",
        "//emu/machine:factory",
        "//emu/media",
        "//host",
        "//host:machine_file",
        "//replay:replayer",
        "//replay:rerun",
        "//replay/script",
    ],
)

cc_binary(
    name = "hzlab",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [
        ":command",
        ":commands",
    ],
)

cc_library(
    name = "stats",
    srcs = ["stats.cc"],
    hdrs = ["stats.h"],
    deps = [
        ":command",
        "//host",
        "//replay:session",
    ],
)

# The signals, the terminal and the wall clock.
cc_library(
    name = "interactive",
    srcs = [
        "pacer.cc",
        "raw_terminal.cc",
        "signals.cc",
    ],
    hdrs = [
        "pacer.h",
        "raw_terminal.h",
        "signals.h",
    ],
    deps = ["//emu/bus"],
)

# The parts of `hzlab run`.
cc_library(
    name = "run_parts",
    srcs = glob(["run_*.cc"]),
    hdrs = glob(["run_*.h"]),
    deps = [
        ":command",
        ":interactive",
        "//emu/machine:factory",
        "//emu/media/file_systems",
        "//host",
        "//host:image_file",
        "//host:machine_file",
        "//replay:timeline",
        "//replay/script",
    ],
)
