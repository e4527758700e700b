package(
    default_testonly = True,
    default_visibility = ["//tests:__subpackages__"],
)

cc_library(
    name = "support",
    srcs = ["testdata.cc"],
    hdrs = [
        "results.h",
        "testdata.h",
    ],
    linkopts = [
        "-lgtest",
        "-pthread",
    ],
    deps = ["//emu/base"],
)

cc_library(
    name = "process",
    srcs = ["process.cc"],
    hdrs = ["process.h"],
)

cc_library(
    name = "console_guests",
    hdrs = ["console_guests.h"],
    deps = ["//emu/base"],
)

cc_library(
    name = "scenario",
    srcs = ["scenario.cc"],
    hdrs = ["scenario.h"],
    deps = [
        ":support",
        "//emu/machine",
        "//emu/machine:factory",
        "//emu/media",
        "//replay:replayer",
        "//replay/script",
    ],
)
