load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "boards_test",
    srcs = [
        "motherboard_test.cc",
        "ram_boards_test.cc",
    ],
    deps = [
        "//emu/boards:hram",
        "//emu/boards:motherboard",
    ],
)
