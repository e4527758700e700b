package(default_visibility = ["//:replay_and_above"])

cc_library(
    name = "session",
    hdrs = ["session.h"],
    deps = ["//emu/machine"],
)

cc_library(
    name = "replayer",
    hdrs = [
        "divergence.h",
        "replayer.h",
    ],
    deps = [":session"],
)
