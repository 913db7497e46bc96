#!/usr/bin/env bash
# Run mypy. Run by itself, it takes whatever is imported from rlsproof.derivations for Any.
root="$(cd "$(dirname "$0")/.." && pwd)"
exec "$root/scripts/as_installed.sh" mypy --cache-dir "$root/.mypy_cache/installed" rlsproof scripts
