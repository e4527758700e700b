load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "upd765_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//emu/chips/upd765",
        "//emu/media",
    ],
)
