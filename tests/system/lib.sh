# shellcheck shell=bash
# Helpers shared by the system test scripts.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/treadle-tests

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "installing ${missing[*]}" >&2
  mkdir -p "$cache"
  # Scripts may run side by side, and `apt-get update` will not wait for its lock.
  {
    flock 9
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get -qq -y -o DPkg::Lock::Timeout=600 --no-install-recommends install "${missing[@]}" >/dev/null
  } 9>"$cache/apt.lock"
}

# Installs a folder's npm packages as its lock file has them, unless that has been done.
need_node_modules() {
  command -v npm >/dev/null || need_packages nodejs npm
  [[ $1/node_modules/.package-lock.json -nt $1/package-lock.json ]] || npm --prefix "$1" ci --silent
}
