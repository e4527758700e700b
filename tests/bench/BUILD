load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "bench_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//bench:engines",
        "//tests/support:process",
    ],
)
