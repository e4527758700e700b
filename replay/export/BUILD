package(default_visibility = ["//:replay_and_above"])

cc_library(
    name = "script_export",
    srcs = ["script_export.cc"],
    hdrs = ["script_export.h"],
    deps = [
        "//emu/machine:factory",
        "//emu/media",
        "//host",
        "//replay/script",
        "//replay/trace",
    ],
)
