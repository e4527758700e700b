cc_library(
    name = "bus",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O3"],  # to vectorize the passes over records
    visibility = ["//:chips_and_above"],
    deps = ["//emu/base"],
)
