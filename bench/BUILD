package(default_visibility = ["//tests/bench:__pkg__"])

# libz80ex is under the GPL, so nothing that is shipped may depend on this.
cc_library(
    name = "engines",
    testonly = True,
    srcs = ["engines.cc"],
    hdrs = ["engines.h"],
    linkopts = ["-l:libz80ex.a"],
    deps = [
        "//bench/workloads:workload",
        "//emu/base",
        "//emu/bus",
        "//emu/machine:factory",
        "//replay:session",
    ],
)

cc_library(
    name = "suite",
    testonly = True,
    srcs = ["machine_benchmark.cc"],
    linkopts = ["-lbenchmark"],
    deps = [
        ":engines",
        "//host",
    ],
    alwayslink = True,
)

# The suite under Google Benchmark's own main(), with its flags and reports.
cc_binary(
    name = "benchmarks",
    testonly = True,
    linkopts = ["-lbenchmark_main"],
    deps = [":suite"],
)

cc_binary(
    name = "ratios",
    testonly = True,
    srcs = ["ratios.cc"],
    deps = [
        ":suite",
        "//emu/base",
    ],
)
