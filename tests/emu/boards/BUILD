load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "boards_test",
    srcs = [
        "mds_ad_test.cc",
        "motherboard_test.cc",
        "ram_boards_test.cc",
    ],
    deps = [
        "//emu/boards:hram",
        "//emu/boards:mds_ad",
        "//emu/boards:motherboard",
        "//emu/media",
    ],
)
