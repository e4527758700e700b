load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "zexall_test",
    srcs = ["zexall_test.cc"],
    deps = [
        "//bench/workloads:cpm_program",
        "//emu/machine:factory",
    ],
)
