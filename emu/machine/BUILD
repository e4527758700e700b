package(default_visibility = ["//:replay_and_above"])

# The interface, which is all that recording and replay need.
cc_library(
    name = "machine",
    hdrs = [
        "input.h",
        "machine.h",
    ],
    deps = [
        "//emu/base",
        "//emu/bus",
        "//emu/media",
        "//emu/z80",
    ],
)

cc_library(
    name = "config_reader",
    srcs = ["config_reader.cc"],
    hdrs = ["config_reader.h"],
    linkopts = ["-ltomlplusplus"],
    local_defines = [
        "TOML_HEADER_ONLY=0",
        "TOML_SHARED_LIB=1",
    ],
    visibility = ["//visibility:private"],
    deps = ["//emu/base"],
)

cc_library(
    name = "horizon",
    srcs = [
        "horizon.cc",
        "horizon_config.cc",
        "horizon_describe.cc",
        "horizon_keys.h",
        "horizon_motherboard_keys.cc",
        "horizon_ram_keys.cc",
    ],
    hdrs = [
        "horizon.h",
        "horizon_config.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":config_reader",
        ":machine",
        "//emu/boards:fpb",
        "//emu/boards:hram",
        "//emu/boards:mds_a",
        "//emu/boards:mds_ad",
        "//emu/boards:motherboard",
        "//emu/firmware",
    ],
)

cc_library(
    name = "slaves",
    srcs = [
        "slave_config.cc",
        "slaves.cc",
    ],
    hdrs = [
        "slave_config.h",
        "slaves.h",
        "with_slaves.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":config_reader",
        ":machine",
        "//emu/boards:sbc1",
    ],
)

cc_library(
    name = "systemaster",
    srcs = [
        "systemaster.cc",
        "systemaster_config.cc",
        "systemaster_describe.cc",
    ],
    hdrs = [
        "systemaster.h",
        "systemaster_config.h",
    ],
    visibility = ["//visibility:private"],
    deps = [
        ":config_reader",
        ":machine",
        "//emu/boards:systemaster_memory",
        "//emu/boards:teletek_ports",
        "//emu/chips:z80_family",
        "//emu/chips/upd765",
        "//emu/firmware:systemaster_rom",
    ],
)

cc_library(
    name = "factory",
    srcs = [
        "factory.cc",
        "presets.cc",
    ],
    hdrs = [
        "factory.h",
        "presets.h",
    ],
    deps = [
        ":config_reader",
        ":horizon",
        ":machine",
        ":slaves",
        ":systemaster",
        "//emu/base",
        "//emu/firmware",
        "//emu/firmware:sbc1_boot",
        "//emu/firmware:systemaster_rom",
    ],
)
