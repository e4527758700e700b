package(default_visibility = ["//:replay_and_above"])

cc_library(
    name = "host",
    srcs = [
        "file.cc",
        "text_file.cc",
    ],
    hdrs = [
        "file.h",
        "text_file.h",
    ],
    deps = ["//emu/base"],
)
