load("//tools/bazel:z80.bzl", "z80_program")

package(default_visibility = ["//:applications"])

z80_program(
    name = "bdos",
    src = "bdos.asm",
    visibility = ["//visibility:private"],
)

cc_library(
    name = "cpm_program",
    srcs = ["cpm_program.cc"],
    hdrs = ["cpm_program.h"],
    deps = [
        ":bdos",
        "//emu/base",
        "//emu/machine",
    ],
)
