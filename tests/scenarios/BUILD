load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "real_disks_test",
    srcs = ["real_disks_test.cc"],
    deps = [
        "//emu/media",
        "//tests/support:scenario",
    ],
)

hzlab_test(
    name = "zexall_test",
    srcs = ["zexall_test.cc"],
    deps = [
        "//bench/workloads:cpm_program",
        "//emu/machine:factory",
    ],
)
