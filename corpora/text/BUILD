# Seeds for //fuzz:text_fuzz_test.
filegroup(
    name = "text",
    srcs = glob(
        ["*"],
        exclude = ["BUILD"],
    ),
    visibility = ["//:applications"],
)
