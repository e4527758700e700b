package(default_visibility = ["//:applications"])

cc_library(
    name = "trace",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//cli:command",
        "//cli:interactive",
        "//host",
        "//host:image_file",
        "//replay:timeline",
        "//replay/debug:symbols",
        "//replay/export:script_export",
        "//replay/minimize",
        "//replay/report",
        "//replay/script",
    ],
)
