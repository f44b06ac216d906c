"""Melisma, through a Node process that lasts as long as this one."""

import json
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from recording import Recording

WORKER = Path(__file__).resolve().with_name("codec-worker.ts")


@dataclass(frozen=True)
class Transcoded:
    decoded: Recording
    file_bytes: int
    encode_seconds: float
    decode_seconds: float


@cache
def _worker(library: Path) -> subprocess.Popen[str]:
    command = ["node", "--import", "tsx", str(WORKER), str(library)]
    return subprocess.Popen(command, cwd=WORKER.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def transcode(library: Path, clip: Path, kbps: float) -> Transcoded:
    worker = _worker(library)
    assert worker.stdin and worker.stdout
    with TemporaryDirectory(prefix="melisma-bench-") as folder:
        mlm, output = Path(folder, "clip.mlm"), Path(folder, "clip.wav")
        job = {"inputPath": str(clip), "mlmPath": str(mlm), "outputPath": str(output), "bitrateKbps": kbps}
        print(json.dumps(job), file=worker.stdin, flush=True)
        line = worker.stdout.readline()
        if not line:
            raise SystemExit(f"{clip}: Melisma failed at {kbps:g} kb/s; its error is above")
        answer = json.loads(line)
        return Transcoded(Recording.read(output), mlm.stat().st_size, answer["encodeSeconds"], answer["decodeSeconds"])
