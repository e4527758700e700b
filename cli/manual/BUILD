package(default_visibility = ["//:applications"])

cc_library(
    name = "manual",
    srcs = [
        "completion.cc",
        "man_page.cc",
    ],
    hdrs = ["manual.h"],
    deps = ["//cli:command"],
)

# tools/package runs it. As a genrule's tool it would cost a second build of everything.
cc_binary(
    name = "generate",
    srcs = ["generate.cc"],
    deps = [
        ":manual",
        "//cli:commands",
    ],
)
