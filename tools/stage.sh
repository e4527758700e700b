# shellcheck shell=bash
# What an installation holds, for tools/install and tools/package.
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Their code is in the binary, so their licences go with it.
readonly embedded_packages=(libclang-rt-14-dev libcli11-dev libexpected-dev libfmt-dev libxxhash-dev
  nlohmann-json3-dev)

# Usage: parse_folder_option FLAG DEFAULT SUMMARY [ARGUMENT]...
# Reads the one option that both scripts take, and sets `folder` to its absolute path.
parse_folder_option() {
  local flag=$1 default=$2 summary=$3
  shift 3
  case $#:${1:-} in
    0:) folder=$default ;;
    2:"$flag") folder=$2 ;;
    1:"$flag" | 1:"$flag"=*) folder=${1:${#flag}+1} ;;
    1:-h | 1:--help)
      printf 'Usage: %s [%s DIR]\n%s The default is %s.\n\nExample:\n  %s %s ~/hzlab\n' \
        "$0" "$flag" "$summary" "$default" "$0" "$flag"
      exit 0
      ;;
    *) die "cannot understand '$*'; the one option is $flag DIR" ;;
  esac
  [[ -n $folder ]] || die "$flag needs a folder"
  # The shell leaves a tilde alone after an equals sign.
  folder=$(realpath --canonicalize-missing --no-symlinks -- "${folder/#\~\//${HOME:-}/}")
}

# Usage: make_folder FLAG FOLDER
make_folder() {
  (umask 022 && mkdir -p "$2" 2>/dev/null) && [[ -w $2 ]] && return
  die "$1: cannot write in $2; name a folder of your own"
}

# Usage: stage FOLDER
# Builds, and lays the files out in a new folder as they lie under a prefix.
stage() {
  local to=$1 built=$root/bazel-bin/cli package
  local doc=$to/share/doc/hzlab data=$to/share/hzlab man=$to/share/man/man1
  local completions=$to/share/bash-completion/completions
  [[ -x $built/hzlab ]] || say "building; the first time takes a few minutes"
  build //cli:hzlab //cli/manual:generate

  mkdir -p "$to/bin" "$doc/docs" "$doc/third-party" "$data" "$man" "$completions"
  strip --remove-section=.comment -o "$to/bin/hzlab" "$built/hzlab"
  "$built/manual/generate" man | gzip -9n >"$man/hzlab.1.gz"
  "$built/manual/generate" completion >"$completions/hzlab"
  cp -RL "$root/replay/trace/trace.capnp" "$root/examples" "$data"
  cp "$root"/{README.md,CONTRIBUTING.md,LICENSE} "$doc"
  cp "$root/LICENSE" "$doc/copyright"
  find "$root/docs" -type f ! -name BUILD -exec cp -t "$doc/docs" {} +
  for package in "${embedded_packages[@]}"; do
    [[ ! -f /usr/share/doc/$package/copyright ]] ||
      cp "/usr/share/doc/$package/copyright" "$doc/third-party/${package%-dev}"
  done
  chmod -R u=rwX,go=rX "$to"
}
