language: c++
# MemorySanitizer would need every library rebuilt.
sanitizers:
  - address
  - undefined
