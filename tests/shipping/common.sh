# shellcheck shell=bash
# What the shipping tests share. Each starts in an empty folder, and stops at its first failure.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/common.sh"

scratch=$(mktemp -d)
clean_up() { :; }
trap 'clean_up; cd /; chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  printf '%s: %s\n' "$0" "$*" >&2
  exit 1
}

# Usage: expect_status STATUS COMMAND...
# Leaves what the command printed in the files `out` and `err`.
expect_status() {
  local status=0
  "${@:2}" >out 2>err </dev/null || status=$?
  ((status == $1)) || fail "'${*:2}' gave status $status, not $1: $(cat out err)"
}

# Usage: expect_text REGEX FILE
expect_text() { grep -qE -- "$1" "$2" || fail "no '$1' in: $(cat "$2")"; }
