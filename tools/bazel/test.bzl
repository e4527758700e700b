"""The one way that tests are declared."""

def hzlab_test(name, deps = [], **attributes):
    """A GoogleTest binary, with the helpers of //tests/support.

    Args:
      name: the test's name.
      deps: what it tests.
      **attributes: as for cc_test.
    """
    native.cc_test(
        name = name,
        deps = deps + ["//tests/support"],
        linkopts = attributes.pop("linkopts", []) + ["-lgtest_main"],
        **attributes
    )
