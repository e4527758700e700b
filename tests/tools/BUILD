load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "tools_test",
    srcs = glob(["*.cc"]),
    data = ["//tools:scripts"],
    deps = ["//tests/support:process"],
)
