#!/usr/bin/env bash
# Lint, type-check and test. Arguments go to pytest. RLSPROOF_PROFILE=long runs the long profile.
set -euo pipefail
source "$(dirname "$0")/venv.sh"

# A missing program is a skip for a contributor and a failure in CI, so CI installs them.
install_programs() {
    local pair library missing=()
    for pair in gcc:gcc g++:g++ rustc:rustc node:nodejs octave:octave chromium:chromium git:git; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    for library in libliquid-dev libdlib-dev; do
        dpkg --status "$library" >/dev/null 2>&1 || missing+=("$library")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

{ [ -z "${CI:-}" ] || install_programs; } &
programs=$!
use_venv dev,packages
ruff check .
scripts/lint_imports.sh
wait "$programs"

scripts/check_types.sh &
types=$!
status=0
pytest --quiet --numprocesses 2 --dist loadgroup --cov --cov-report=term:skip-covered "$@" || status=$?
wait "$types"
exit "$status"
