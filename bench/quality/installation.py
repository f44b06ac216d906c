"""Installs what only some runs need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from peers import missing_debian_packages


def install_peers() -> None:
    packages = missing_debian_packages()
    if not packages:
        return
    if not (shutil.which("apt-get") and os.geteuid() == 0):
        raise SystemExit(
            f'The peer codecs are missing. On Debian or Ubuntu, run "sudo apt-get install {" ".join(packages)}"; '
            "elsewhere, install the same libraries and programs. Or add --skip-peers."
        )
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for arguments in (["update"], ["install", "--yes", "--no-install-recommends", *packages]):
        subprocess.run(["apt-get", *arguments], env=environment, stdout=sys.stderr, check=True)


def install_whisper(way_out: str = "--skip-whisper") -> None:
    requirements = Path(__file__).with_name("requirements-whisper.txt")
    print(f"Checking Whisper's packages; the first time, they are several GB ({way_out}).", file=sys.stderr)
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--requirement", requirements], check=True)
