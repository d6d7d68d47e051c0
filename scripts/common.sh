# shellcheck shell=bash
# What the other scripts share. They run from the root of the repository.

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/tandem
WASM_TARGET=wasm32-unknown-unknown
WASM_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/wasm
PATH=$PWD/node_modules/.bin:$CACHE/tools/bin:$CACHE/node/node_modules/.bin:$PATH

say() { printf '==> %s\n' "$*" >&2; }
has() { command -v "$1" >/dev/null; }

fail() {
  printf 'build.sh: %s\n' "$*" >&2
  exit 1
}

# Prints the directory of a rustc that has the standard library's source, which threads need rebuilt.
find_wasm_compiler() {
  local rustc
  for rustc in "$(command -v rustc)" /usr/bin/rustc; do
    if [[ -x $rustc && -f $("$rustc" --print sysroot)/lib/rustlib/src/rust/library/std/Cargo.toml ]]; then
      dirname "$rustc"
      return
    fi
  done
  return 1
}

# Runs a command with the compiler and flags for threaded wasm.
with_wasm_toolchain() {
  local flags=(-C 'target-feature=+atomics,+bulk-memory') argument
  # A table for a few cases, such as a cell's tags, is slower than testing them in turn.
  flags+=(-C llvm-args=-min-jump-table-entries=8)
  for argument in --shared-memory --import-memory --max-memory=4294967296 \
    --export={__wasm_init_tls,__tls_size,__tls_align,__tls_base}; do
    flags+=(-C "link-arg=$argument")
  done
  # A RUSTFLAGS variable would override the target's flags.
  env -u RUSTFLAGS -u CARGO_ENCODED_RUSTFLAGS \
    PATH="$CACHE/tools/bin:$(find_wasm_compiler):$PATH" \
    RUSTC_BOOTSTRAP=1 \
    CARGO_UNSTABLE_BUILD_STD=panic_abort,std \
    CARGO_BUILD_TARGET="$WASM_TARGET" \
    CARGO_TARGET_DIR="$WASM_TARGET_DIR" \
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="${flags[*]}" \
    "$@"
}
