#!/usr/bin/env bash
# Runs Python with these arguments, after installing into .venv/, if need be, the pinned packages of the benchmark and
# of the conformance kit's second decoder.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"
venv="$here/../../.venv"
lists=("$here/requirements.txt" "$here/../../conformance/python/requirements.txt")

if ! cat "${lists[@]}" | cmp -s - "$venv/requirements.txt"; then
  echo "Installing the Python packages into .venv/" >&2
  if ! { python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' && python3 -m venv "$venv" &&
    "$venv/bin/python" -m pip install --quiet --requirement "${lists[0]}" --requirement "${lists[1]}" >&2; }; then
    echo 'That needs Python 3.11 or later and a C compiler: "sudo apt-get install python3-venv python3-dev gcc".' >&2
    exit 1
  fi
  cat "${lists[@]}" >"$venv/requirements.txt"
fi
exec "$venv/bin/python" "$@"
