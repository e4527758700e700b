cc_library(
    name = "media",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//:chips_and_above"],
    deps = ["//emu/base"],
)
