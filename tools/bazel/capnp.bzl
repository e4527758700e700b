"""C++ from a Cap'n Proto schema, with Debian's compiler."""

def cc_capnp_library(name, src, **attributes):
    """A library whose header is `src` + ".h".

    Args:
      name: the library's name.
      src: a schema in this package.
      **attributes: as for cc_library.
    """
    native.genrule(
        name = name + "_sources",
        srcs = [src],
        outs = [src + ".h", src + ".cc"],
        cmd = "capnp compile -oc++:$(GENDIR) $< && mv $(GENDIR)/$<.c++ $(GENDIR)/$<.cc",
    )
    native.cc_library(
        name = name,
        srcs = [src + ".cc"],
        hdrs = [src + ".h"],
        linkopts = ["-lcapnp", "-lkj"],
        **attributes
    )
