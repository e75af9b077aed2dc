# shellcheck shell=bash disable=SC2034
# What the packaging scripts share. They run from the top of the repository.

# shellcheck source=tests/system/lib.sh
source tests/system/lib.sh

native=$(dpkg --print-architecture)

# Sets the names that other tools have for a Debian architecture.
choose_architecture() {
  case $1 in
    amd64) cpu=x86_64 ;;
    arm64) cpu=aarch64 ;;
    *) echo "no architecture $1; use amd64 or arm64" >&2 && exit 2 ;;
  esac
  architecture=$1 gnu=$cpu-linux-gnu target=$cpu-unknown-linux-gnu
}
