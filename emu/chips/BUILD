package(default_visibility = ["//:chips_and_above"])

cc_library(
    name = "i8251",
    srcs = ["i8251.cc"],
    hdrs = ["i8251.h"],
    deps = [
        "//emu/base",
        "//emu/bus",
    ],
)
