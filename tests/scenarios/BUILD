load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "real_disks_test",
    timeout = "long",
    srcs = [
        "controllers_test.cc",
        "floating_point_test.cc",
        "real_disks_test.cc",
        "within_the_rules.h",
    ],
    deps = [
        "//emu/machine:factory",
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

hzlab_test(
    name = "systemaster_cpm_test",
    srcs = ["systemaster_cpm_test.cc"],
    deps = [
        "//emu/firmware:cpm_system",
        "//emu/media",
        "//tests/support:scenario",
    ],
)

hzlab_test(
    name = "memory_test",
    srcs = ["memory_test.cc"],
    deps = [
        "//corpora/guests:bank_task",
        "//corpora/guests:time_sharing_1",
        "//corpora/guests:time_sharing_2",
        "//corpora/guests:time_sharing_3",
        "//tests/support:scenario",
    ],
)
