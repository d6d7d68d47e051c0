# shellcheck shell=bash
# Installs what is missing. It announces each installation, asks before sudo and removes nothing.

WASM_PACK_VERSION=0.15.1
# Set to yes once the user has agreed to sudo.
TANDEM_SUDO=${TANDEM_SUDO:-}
package_lists_updated=

as_root() {
  if ((EUID == 0)); then
    "$@"
    return
  fi
  if [[ $TANDEM_SUDO != yes ]]; then
    [[ -t 0 ]] || fail "that needs sudo, and there is no terminal to ask on. Install it yourself, or set TANDEM_SUDO=yes."
    local reply
    read -r -p 'Use sudo for that? [y/N] ' reply
    [[ $reply == [yY]* ]] || fail 'nothing was installed. Install it yourself and run this again.'
    TANDEM_SUDO=yes
  fi
  sudo "$@"
}

apt_install() {
  has apt-get || return 1
  say "Installing with apt-get: $*"
  if [[ -z $package_lists_updated ]]; then
    as_root apt-get update -qq || return
    package_lists_updated=yes
  fi
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove --no-install-recommends "$@"
}

# need COMMAND PACKAGE...
need() {
  has "$1" || { apt_install "${@:2}" && has "$1"; } ||
    fail "$1 is missing and could not be installed. Install it, and run this again."
}

rustup_add() {
  has rustup || return 1
  say "Installing with rustup: $*"
  rustup component add "$@"
}

is_debian() { grep -qsx ID=debian /etc/os-release; }

node_is_recent() {
  has node && node -e '
    const [major, minor] = process.versions.node.split(".").map(Number);
    process.exit(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19) ? 0 : 1)'
}

install_node() {
  need npm npm
  node_is_recent && return
  say "Installing Node.js 20 into $CACHE/node"
  npm install --prefix "$CACHE/node" node@20
  hash -r
  node_is_recent || fail 'Node.js 20.19 or later is needed, and could not be installed.'
}

install_npm_packages() {
  # npm writes this file last, so it also tells whether an installation was completed.
  [[ node_modules/.package-lock.json -nt package-lock.json ]] && return
  say 'Installing the npm packages of package-lock.json into node_modules/'
  npm install --no-save
  touch node_modules/.package-lock.json
}

install_wasm_compiler() {
  need cc gcc libc6-dev
  find_wasm_compiler >/dev/null && return
  { is_debian && apt_install rustc-web cargo-web rust-web-src rust-web-llvm lld-22; } || rustup_add rust-src || true
  find_wasm_compiler >/dev/null ||
    fail "Rust with its rust-src component is needed. Install rustup, and run this again."
}

# cargo_install CRATE [OPTION...]
cargo_install() {
  say "Installing $1 into $CACHE/tools, which takes a few minutes"
  env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo install --quiet --root "$CACHE/tools" "$@"
  hash -r
}

install_wasm_bindgen() {
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $version" ]] ||
    cargo_install wasm-bindgen-cli --version "$version"
}

install_build_tools() {
  install_node
  install_npm_packages
  install_wasm_compiler
  install_wasm_bindgen
}

install_browser() {
  [[ -n ${CHROMIUM:-} ]] || has chromium-browser || has google-chrome || need chromium chromium
}

# Elsewhere the package has another name or is missing, and its one test is skipped.
install_firefox() {
  [[ -n ${FIREFOX:-} ]] || ! is_debian || need firefox-esr firefox-esr
}

# install_component DIRECTORY SUBCOMMAND DEBIAN_PACKAGE: for the toolchain whose cargo is in DIRECTORY.
install_component() {
  if [[ -x $1/rustup ]]; then
    "$1/cargo" "$2" --version &>/dev/null || rustup_add "${2/fmt/rustfmt}"
  else
    [[ -x $1/cargo-$2 ]] || apt_install "$3"
  fi || fail "cargo $2 is missing and could not be installed."
}

install_linters() {
  local native
  native=$(dirname "$(command -v cargo)")
  install_component "$native" fmt rustfmt-web
  install_component "$native" clippy rust-web-clippy
  install_component "$(find_wasm_compiler)" clippy rust-web-clippy
  need shellcheck shellcheck
}

install_wasm_pack() {
  need chromedriver chromium-driver
  has wasm-pack || cargo_install wasm-pack --version "$WASM_PACK_VERSION"
}
