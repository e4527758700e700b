load("//tools/bazel:test.bzl", "hzlab_test")

hzlab_test(
    name = "boards_test",
    srcs = [
        "disk_rules_test.cc",
        "fpb_test.cc",
        "mds_a_test.cc",
        "mds_ad_rig.h",
        "mds_ad_test.cc",
        "motherboard_test.cc",
        "ram_boards_test.cc",
    ],
    deps = [
        "//emu/boards:fpb",
        "//emu/boards:hram",
        "//emu/boards:mds_a",
        "//emu/boards:mds_ad",
        "//emu/boards:motherboard",
        "//emu/media",
    ],
)
