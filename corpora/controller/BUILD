# Seeds for //fuzz/boards:controller_fuzz_test.
filegroup(
    name = "controller",
    srcs = glob(
        ["*"],
        exclude = ["BUILD"],
    ),
    visibility = ["//:applications"],
)
