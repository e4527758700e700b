# The one library that another workspace may depend on. See docs/library.md.
cc_library(
    name = "library",
    hdrs = ["hzlab.h"],
    visibility = ["//visibility:public"],
    deps = [
        "//emu/base",
        "//emu/machine",
        "//emu/machine:factory",
        "//host:image_file",
        "//host:machine_file",
        "//replay:replayer",
        "//replay:session",
        "//replay/script",
    ],
)
