package(default_visibility = ["//:replay_and_above"])

# The interface, which is all that recording and replay need.
cc_library(
    name = "machine",
    hdrs = [
        "input.h",
        "machine.h",
    ],
    deps = [
        "//emu/base",
        "//emu/bus",
        "//emu/media",
        "//emu/z80",
    ],
)

cc_library(
    name = "factory",
    hdrs = ["factory.h"],
    deps = [":machine"],
)
