# shellcheck shell=bash
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../tools/common.sh"

# Usage: lab MODULE [ARGUMENT]...
lab() {
  HZLAB_BINARIES=$root/bazel-bin HZLAB_TESTDATA=$(testdata_folder) PYTHONPATH=$root/bench \
    python3 -B -m "lab.$1" "${@:2}"
}
