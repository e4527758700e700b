package(default_visibility = ["//:applications"])

cc_library(
    name = "machine",
    srcs = glob(["*.cc"]),
    hdrs = ["commands.h"],
    deps = [
        "//cli:command",
        "//emu/machine:factory",
        "//host:machine_file",
    ],
)
