load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "chips_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//emu/chips:i8251",
        "//emu/chips:z80_family",
        "//emu/z80",
    ],
)
