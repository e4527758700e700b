load("//tools/bazel:z80.bzl", "z80_program")

package(default_visibility = ["//:boards_and_above"])

exports_files(["mds_ad.inc"])

z80_program(
    name = "mds_ad_boot",
    src = "mds_ad_boot.asm",
    includes = ["mds_ad.inc"],
    visibility = ["//visibility:private"],
)

cc_library(
    name = "firmware",
    srcs = ["boot_prom.cc"],
    hdrs = ["boot_prom.h"],
    deps = [
        ":mds_ad_boot",
        "//emu/base",
    ],
)
