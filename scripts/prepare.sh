#!/usr/bin/env bash
# npm runs this in its clone when Tandem is installed from a git URL, and that needs the package built.
# It also runs it after an `npm install` within a checkout, which build.sh itself may have started.
set -euo pipefail
[[ $(cd "$INIT_CWD" && pwd -P)/ == "$(pwd -P)"/* ]] || exec ./build.sh package
