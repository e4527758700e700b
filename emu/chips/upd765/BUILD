cc_library(
    name = "upd765",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//:chips_and_above"],
    deps = [
        "//emu/base",
        "//emu/bus",
        "//emu/media",
    ],
)
