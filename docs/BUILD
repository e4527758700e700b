exports_files(["debugging.md"])
