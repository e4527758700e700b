load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "replay_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//corpora/demo",
        "//emu/machine:factory",
        "//replay:event_codec",
        "//replay:replayer",
        "//replay:session",
        "//replay/script",
        "//replay/trace",
        "//tests/support:process",
    ],
)
