load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "bench_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//bench:engines",
        "//bench:testdata",
        "//bench/workloads:basic",
    ],
)

sh_test(
    name = "lab_test",
    srcs = ["lab_test.py"],
    data = ["//bench:lab"],
)
