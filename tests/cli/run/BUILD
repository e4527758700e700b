load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "run_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    data = ["//cli:hzlab"],
    deps = [
        "//emu/base",
        "//tests/support:console_guests",
        "//tests/support:process",
    ],
)
