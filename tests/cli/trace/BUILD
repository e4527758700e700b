load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "trace_test",
    srcs = glob(["*.cc"]),
    data = ["//cli:hzlab"],
    deps = ["//tests/replay:recording"],
)
