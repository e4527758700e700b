package(default_visibility = ["//:applications"])

cc_library(
    name = "trace",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//cli:command",
        "//host",
        "//replay:timeline",
    ],
)
