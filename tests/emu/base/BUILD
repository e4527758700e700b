load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "base_test",
    srcs = glob(["*.cc"]),
    deps = ["//emu/base"],
)
