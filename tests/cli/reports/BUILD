load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "reports_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    data = ["//cli:hzlab"],
    deps = [
        "//tests/support:console_guests",
        "//tests/support:process",
    ],
)
