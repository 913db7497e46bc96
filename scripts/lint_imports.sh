#!/usr/bin/env bash
# Hold the imports to the contracts in pyproject.toml. import-linter reads folders, so it is given
# the package as it is installed, with derivations/ inside rlsproof/.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
copy="$(mktemp -d)"
trap 'rm -rf "$copy"' EXIT
cp -r "$root/rlsproof" "$copy"
cp -r "$root/derivations" "$copy/rlsproof"
cd "$copy"
PYTHONPATH="$copy" lint-imports --no-cache --no-logo "$root/pyproject.toml"
