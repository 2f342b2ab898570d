# shellcheck shell=bash
# Sourced by the other scripts. Moves to the root of the repository.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

heading() {
  printf '\n== %s\n' "$*"
}

die() {
  echo "error: $*" >&2
  exit 1
}

have() {
  command -v "$1" >/dev/null
}

# Prints the first of the given programs that is installed.
first_of() {
  local program
  for program; do
    if [ -n "$program" ] && command -v "$program"; then return; fi
  done
  return 1
}

find_chromium() {
  first_of "${SEAM_CHROMIUM:-}" chromium chromium-browser google-chrome
}

require_rust() {
  have cargo || die "cargo was not found. Install Rust, for example from https://rustup.rs."
}

require_node() {
  have npm || die "npm was not found. Install Node.js 20 or later."
  node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)' ||
    die "Node.js $(node --version) is too old. Install version 20 or later."
}

# The folder that cargo builds into, which a user's settings may have moved.
target_folder() {
  cargo metadata --format-version 1 --no-deps | sed -n 's/.*"target_directory":"\([^"]*\)".*/\1/p'
}

# Installs the npm packages of a folder, unless those of its lock file are there already.
install_packages() {
  local stamp=$1/node_modules/.installed-lock.json
  if cmp -s "$1/package-lock.json" "$stamp"; then return; fi
  echo "Installing the npm packages of $1"
  (cd "$1" && npm ci --include=dev --loglevel=error) && cp "$1/package-lock.json" "$stamp"
}

# package_extension BINARY VSIX
package_extension() {
  install_packages editors/vscode &&
    node editors/vscode/scripts/package.mjs --binary "$1" --out "$2"
}
