#!/usr/bin/env bash
# Run a command in a copy of the source that is laid out as it is installed, with derivations/ inside
# rlsproof/. import-linter and mypy read folders, and would otherwise not find rlsproof.derivations.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
copy="$(mktemp -d)"
trap 'rm -rf "$copy"' EXIT
cp -Rp "$root"/{rlsproof,scripts,pyproject.toml} "$copy"
cp -Rp "$root/derivations" "$copy/rlsproof"
cd "$copy"
"$@"
