load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "minimize_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//emu/machine:factory",
        "//emu/media",
        "//replay/minimize",
        "//replay/minimize:reduce",
    ],
)
