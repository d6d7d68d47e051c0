#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
source scripts/common.sh
source scripts/install.sh

usage() {
  cat <<'END'
Usage: ./build.sh [COMMAND]

  (none)            Build the playground into www/dist/ and the npm package into web/pkg/.
  serve [--port N]  Build, and serve the playground.
  package           Build web/pkg/ alone.
  test [STAGE...]   Run the stages lint, native, wasm and browser, or those named.
                    The stage install, which compiles everything afresh, runs only when named.
  bench [SUITE...]  Run the benchmarks in Chromium; --help lists the suites and options.

Each command first installs what it lacks.
END
}

wrong_call() {
  printf 'build.sh: %s\n\n' "$1" >&2
  usage >&2
  exit 2
}

package_built=
build_package() {
  [[ -z $package_built ]] || return 0
  install_build_tools
  say 'Building web/pkg/'
  with_wasm_toolchain cargo build --locked --release --package tandem-web
  wasm-bindgen --target web --omit-default-module-path --remove-producers-section \
    --out-dir web/src/wasm --out-name tandem "$WASM_TARGET_DIR/$WASM_TARGET/release/tandem_web.wasm"
  node scripts/package.js
  package_built=yes
}

build_site() {
  build_package
  say 'Building www/dist/'
  npm run --silent --workspace www build
}

test_lint() {
  # The worker's types come from the wasm build.
  build_package
  install_linters
  say 'Linting'
  shellcheck --external-sources build.sh .ci/run scripts/*.sh
  cargo fmt --all --check
  prettier --log-level warn --check '**/*.{js,ts,tsx}'
  local project
  for project in web www .; do
    tsc --noEmit --project "$project"
  done
  eslint --max-warnings 0 .
  cargo clippy --locked --all-targets -- -D warnings
  with_wasm_toolchain cargo clippy --locked --package tandem-web --all-targets -- -D warnings
}

test_native() {
  has cargo || install_wasm_compiler
  say 'Testing natively'
  cargo test --locked
}

test_wasm() {
  install_build_tools
  install_browser
  install_wasm_pack
  say 'Testing on wasm threads'
  WASM_BINDGEN_TEST_TIMEOUT=300 with_wasm_toolchain \
    wasm-pack test --headless --chrome --chromedriver "$(command -v chromedriver)" --mode no-install \
    web --lib --locked
}

test_browser() {
  build_site
  install_browser
  install_firefox
  say 'Testing the API and the playground in Chromium, and threads in Firefox'
  playwright test
}

test_install() {
  install_build_tools
  say 'Installing the command line and the package outside the checkout'
  node --test --test-reporter=spec tests/install/install.test.js
}

build_tests() {
  [[ " $* " != *' native '* ]] || cargo test --locked --no-run
  [[ " $* " != *' wasm '* ]] || with_wasm_toolchain cargo test --locked --no-run --package tandem-web --lib
}

run_tests() {
  (($#)) || set -- lint native wasm browser
  local stage
  for stage; do
    declare -F "test_$stage" >/dev/null || wrong_call "there is no test stage '$stage'"
  done
  if [[ " $* " == *' lint '* ]]; then
    # Linking the wasm and linting keep only one core busy. Each stage reports whatever goes wrong in its build.
    install_build_tools
    build_tests "$@" &>/dev/null &
  fi
  for stage; do
    "test_$stage"
  done
  say "Passed in $SECONDS s: $*"
}

command=${1:-}
(($# == 0)) || shift
case $command in
  '') build_site ;;
  package) build_package ;;
  serve)
    build_site
    cd www
    exec vite preview "$@"
    ;;
  test) run_tests "$@" ;;
  bench)
    build_package
    install_browser
    exec node tests/bench/run.js "$@"
    ;;
  help | -h | --help) usage ;;
  *) wrong_call "there is no command '$command'" ;;
esac
