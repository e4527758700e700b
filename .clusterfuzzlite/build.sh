#!/usr/bin/env bash
# Usage: .clusterfuzzlite/build.sh [TARGET]...
# Builds the host fuzz targets for OSS-Fuzz and ClusterFuzzLite, which set the variables below.
set -euo pipefail
: "${OUT:?}" "${CC:?}" "${CXXFLAGS?}" "${LIB_FUZZING_ENGINE:?}"

# They run a copy of this script, from the top of the tree.
# shellcheck source=fuzz/common.sh
source fuzz/common.sh

install_packages build fuzz
choose_targets "$@"

flags=(--config=instrumented --repo_env=CC="$CC" --platform_suffix=oss --define=fuzzing_engine=given)
# Their compiler is newer than ours, and the system's C++ libraries are built for libstdc++.
flags+=(--copt=-Wno-error --linkopt=-fsanitize-link-c++-runtime)
for flag in $CXXFLAGS; do
  [[ $flag == -stdlib=* ]] || flags+=(--copt="$flag" --linkopt="$flag")
done
for flag in $LIB_FUZZING_ENGINE; do flags+=(--linkopt="$flag"); done
# shellcheck disable=SC2016  # for the loader to expand
flags+=(--linkopt='-Wl,--disable-new-dtags,-rpath,$ORIGIN/lib')
build_targets "${flags[@]}"

mkdir -p "$OUT/lib"
for target in "${targets[@]}"; do
  name=${target##*:} stem=$(output_stem "$target")
  install -m 755 "${stem}_bin" "$OUT/$name"
  [[ ! -s $stem.dict ]] || install -m 644 "$stem.dict" "$OUT/$name.dict"
  list_seeds "$target"
  python3 -m zipfile --create "$OUT/${name}_seed_corpus.zip" "${seeds[@]}"
  # The machines that run the targets have only the C library.
  ldd "${stem}_bin" | awk '$2 == "=>" && $1 !~ /^lib(c|m|dl|rt|pthread|resolv)\.so/ { print $3 }' |
    xargs --no-run-if-empty install -m 644 -t "$OUT/lib"
done
