# Starlark only.

exports_files(["embed_z80.sh"])
