package(default_visibility = ["//:boards_and_above"])

cc_library(
    name = "disk_unit",
    srcs = [
        "disk_unit.cc",
        "sector_clock.cc",
    ],
    hdrs = [
        "disk_unit.h",
        "sector_clock.h",
    ],
    deps = [
        "//emu/base",
        "//emu/bus",
        "//emu/media",
    ],
)

cc_library(
    name = "mds_ad",
    srcs = ["mds_ad.cc"],
    hdrs = ["mds_ad.h"],
    deps = [
        ":disk_unit",
        "//emu/bus",
    ],
)
