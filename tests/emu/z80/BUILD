load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "z80_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":rig",
        ":vectors",
        "//emu/z80:disassembler",
        "//emu/z80:fast_loop",
        "//tests/support:process",
    ],
)

cc_library(
    name = "rig",
    testonly = True,
    hdrs = ["rig.h"],
    visibility = ["//:applications"],
    deps = ["//emu/z80"],
)

cc_library(
    name = "vectors",
    testonly = True,
    srcs = ["vectors.cc"],
    hdrs = ["vectors.h"],
    linkopts = ["-lzstd"],
    deps = ["//emu/z80"],
)
