package(default_visibility = ["//:chips_and_above"])

cc_library(
    name = "i8251",
    srcs = [
        "i8251.cc",
        "serial_format.cc",
    ],
    hdrs = [
        "i8251.h",
        "serial_format.h",
    ],
    deps = [
        "//emu/base",
        "//emu/bus",
    ],
)

cc_library(
    name = "z80_family",
    srcs = [
        "daisy_chain.cc",
        "z80_ctc.cc",
        "z80_dma.cc",
        "z80_pio.cc",
        "z80_sio.cc",
    ],
    hdrs = [
        "daisy_chain.h",
        "period.h",
        "z80_ctc.h",
        "z80_dma.h",
        "z80_pio.h",
        "z80_sio.h",
    ],
    deps = [
        "//emu/base",
        "//emu/bus",
    ],
)
