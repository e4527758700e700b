workspace(name = "hzlab")

load("//tools/bazel:repositories.bzl", "hzlab_repositories")

hzlab_repositories()
