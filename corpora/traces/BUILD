filegroup(
    name = "traces",
    srcs = glob(["*.hzt"]),
    visibility = ["//tests:__subpackages__"],
)
