# Seeds for //fuzz:upd765_fuzz_test.
filegroup(
    name = "upd765",
    srcs = glob(
        ["*"],
        exclude = ["BUILD"],
    ),
    visibility = ["//:applications"],
)
