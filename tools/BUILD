filegroup(
    name = "scripts",
    srcs = [
        "common.sh",
        "count_tests.awk",
        "packages.txt",
    ],
    visibility = ["//tests/tools:__pkg__"],
)
