load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "limits_test",
    srcs = ["limits_test.cc"],
    deps = [
        "//host:image_file",
        "//host:machine_file",
        "//replay:replayer",
        "//replay/script",
        "//replay/trace",
        "//tests/support:process",
    ],
)
