cc_library(
    name = "demo",
    srcs = ["demo.cc"],
    hdrs = ["demo.h"],
    visibility = ["//:applications"],
    deps = [
        "//corpora/guests:demo_guest",
        "//emu/media",
    ],
)
