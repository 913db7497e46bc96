#!/usr/bin/env bash
# Hold the imports to the contracts in pyproject.toml.
exec "$(dirname "$0")/as_installed.sh" env PYTHONPATH=. lint-imports --no-cache --no-logo
