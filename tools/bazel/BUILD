# Starlark only.
