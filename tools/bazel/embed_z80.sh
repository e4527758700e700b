#!/bin/bash
# Usage: embed_z80.sh NAME ROOT SOURCE OUT.bin OUT.h (see z80.bzl)
set -euo pipefail
name=$1 root=$2 source=$3 binary=$4 header=$5

symbols=$(mktemp)
trap 'rm -f "$symbols"' EXIT
pasmo -I "$root" --bin --public "$source" "$binary" "$symbols"

cat >"$header" <<END
// Assembled from $source.
#pragma once

#include "emu/base/bytes.h"

namespace hzlab::$name {

$(sed -E 's/(^|_)([a-z0-9])/\U\2/g; s/^(\w+)\s+EQU\s+(\w+)H/inline constexpr uint16_t k\1 = 0x\2;/' "$symbols")

inline ByteView bytes() {
  static constexpr uint8_t kBytes[] = {
$(od -An -v -tx1 "$binary" | sed -E 's/ (..)/ 0x\1,/g')
  };
  return kBytes;
}

}  // namespace hzlab::$name
END
