"""Offline stand-ins for the three repositories that Debian's Bazel would download."""

_RULES_CC = """
def cc_binary(**attributes):
    native.cc_binary(**attributes)

def cc_library(**attributes):
    native.cc_library(**attributes)

def cc_test(**attributes):
    native.cc_test(**attributes)

def cc_toolchain(**attributes):
    native.cc_toolchain(**attributes)

def cc_toolchain_suite(**attributes):
    native.cc_toolchain_suite(**attributes)
"""

# Every test depends on these two targets, but coverage is measured with llvm-cov.
_COVERAGE_TOOLS = """
package(default_visibility = ["//visibility:public"])

filegroup(name = "coverage_report_generator", srcs = ["BUILD"])

filegroup(name = "lcov_merger", srcs = ["BUILD"])
"""

def _write_files(context):
    for path, content in context.attr.files.items():
        context.file(path, content)

_inline_repository = repository_rule(
    implementation = _write_files,
    attrs = {"files": attr.string_dict()},
)

# buildifier: disable=unnamed-macro
def hzlab_repositories():
    """Declares what a workspace needs to build hzlab with no network."""
    _inline_repository(name = "rules_cc", files = {"cc/BUILD": "", "cc/defs.bzl": _RULES_CC})
    _inline_repository(name = "remote_coverage_tools", files = {"BUILD": _COVERAGE_TOOLS})
    native.local_repository(name = "rules_java", path = "/usr/share/bazel/rules/java")
