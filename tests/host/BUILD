load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "host_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//host",
        "//tests/support:process",
    ],
)
