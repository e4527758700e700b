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
    deps = ["//emu/base"],
)

cc_library(
    name = "commands",
    srcs = [
        "commands.cc",
    ],
    hdrs = ["commands.h"],
    deps = [
        ":command",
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
