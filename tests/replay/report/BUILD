load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "report_test",
    srcs = glob(["*.cc"]),
    deps = [
        "//emu/machine:factory",
        "//replay:session",
        "//replay/report",
        "//tests/support:console_guests",
        "//tests/support:process",
    ],
)
