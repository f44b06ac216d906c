#!/usr/bin/env bash
# Runs the benchmark's Python with these arguments, after installing its pinned packages into .venv/ if need be.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"
venv="$here/../../.venv"

if ! cmp -s "$here/requirements.txt" "$venv/requirements.txt"; then
  echo "Installing the benchmark's Python packages into .venv/" >&2
  if ! { python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' && python3 -m venv "$venv" &&
    "$venv/bin/python" -m pip install --quiet --requirement "$here/requirements.txt" >&2; }; then
    echo 'That needs Python 3.11 or later and a C compiler: "sudo apt-get install python3-venv python3-dev gcc".' >&2
    exit 1
  fi
  cp "$here/requirements.txt" "$venv/requirements.txt"
fi
exec "$venv/bin/python" "$@"
