load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "bus_test",
    srcs = glob(["*.cc"]),
    deps = ["//emu/bus"],
)
