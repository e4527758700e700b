load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "media_test",
    srcs = glob(["*.cc"]),
    deps = ["//emu/media"],
)
