"""Runs every codec on every clip, and scores what comes out."""

import os
import platform
import subprocess
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import melisma_codec
import word_errors
from metrics import Figures, score
from peers import PEERS, Peer, opus_version
from processes import run_jobs
from recording import Recording
from results import MELISMA, Results, Row


@dataclass(frozen=True)
class Plan:
    is_whole: bool
    library: Path
    clips: list[Path]
    rates_kbps: list[float]
    with_peers: bool
    with_guards: bool
    prompts: dict[Path, str]
    whisper_rates_kbps: list[float]
    process_count: int


def measure(plan: Plan) -> Results:
    started = time.monotonic()
    # Whisper goes first, as it needs a download: if that fails, little is lost.
    transcripts = {}
    if plan.whisper_rates_kbps:
        paths = list(plan.prompts)
        transcripts = word_errors.transcribe_all(plan.library, paths, plan.whisper_rates_kbps, plan.process_count)
    errors = {name: word_errors.word_error_percent(plan.prompts, heard) for name, heard in transcripts.items()}

    settings: list[float | Peer] = [*plan.rates_kbps, *(PEERS if plan.with_peers else [])]
    jobs = [(plan, setting, clip) for setting in settings for clip in plan.clips]
    scores = iter(run_jobs("Clips", _measure_clip, jobs, plan.process_count))
    rows = []
    for setting in settings:
        clips = {clip.stem: next(scores) for clip in plan.clips}
        if isinstance(setting, Peer):
            rows.append(Row(setting.codec, setting.setting, clips))
        else:
            rows.append(Row(MELISMA, f"{setting:g}", clips, errors.get(f"{setting:g}")))
    setup = _describe_setup(plan, sum(rows[0].values("seconds").values()), time.monotonic() - started)
    return Results(plan.is_whole, setup, rows, errors.get(word_errors.ORIGINAL), transcripts)


def _measure_clip(job: tuple[Plan, float | Peer, Path]) -> Figures:
    plan, setting, path = job
    try:
        original = Recording.read(path)
        if isinstance(setting, Peer):
            decoded, byte_count = setting.transcode(original)
            figures = score(original, decoded, with_guards=False)
        else:
            coded = melisma_codec.transcode(plan.library, path, setting)
            byte_count = coded.file_bytes
            figures = score(original, coded.decoded, with_guards=plan.with_guards)
            figures |= {"encode_seconds": coded.encode_seconds, "decode_seconds": coded.decode_seconds}
    except (ValueError, RuntimeError) as error:
        name = f"{setting.codec} {setting.setting}" if isinstance(setting, Peer) else f"{setting:g} kb/s"
        raise SystemExit(f"{path}: cannot be scored at {name}: {error}") from error
    return figures | {"seconds": original.seconds, "kbps": 8 * byte_count / original.seconds / 1000}


def _describe_setup(plan: Plan, audio_seconds: float, run_seconds: float) -> dict[str, str]:
    node = subprocess.run(["node", "--version"], capture_output=True, text=True, check=True).stdout.strip()
    setup = {
        "Clips": f"{len(plan.clips)}, of {audio_seconds:.0f} s in all",
        "Machine": f"{_processor_name()}, {os.cpu_count()} cores, {platform.system()}",
        "Runtime": f"Node {node}, Python {platform.python_version()}",
        "Metrics": ", ".join(f"{name} {version(name)}" for name in ("zimtohrli", "pesq", "praat-parselmouth")),
    }
    if plan.with_peers:
        setup["Opus"] = opus_version()
    if plan.whisper_rates_kbps:
        word_count = sum(len(words.split()) for words in plan.prompts.values())
        setup["Whisper"] = f"{word_errors.MODEL}, on {len(plan.prompts)} sentences of {word_count} words in all"
    return setup | {"Time": f"{run_seconds / 60:.1f} minutes, {plan.process_count} at a time"}


def _processor_name() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text(encoding="utf-8").splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
