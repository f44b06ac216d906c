"""What the transform benchmark takes from outside Melisma: the peers, Zimtohrli and Praat's pitch.

Does one task for each WAV file of a folder and its namesake in another, and prints the results as a JSON list.
"""

import argparse
import json
import math
import subprocess
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
import zimtohrli
from parselmouth.praat import call

from metrics import FULL_BAND_HZ, PITCH_CEILING_HZ, PITCH_FLOOR_HZ, STEP_SECONDS
from recording import Recording, list_recordings

# Praat's Lengthen goes no further in one pass.
MAX_LENGTHENING = 3


@dataclass(frozen=True)
class Job:
    source: Path
    copy: Path
    stretch: float
    semitones: float


def rubber_band(job: Job) -> None:
    change = [f"--time={job.stretch}", f"--pitch={job.semitones}"]
    subprocess.run(
        ["rubberband", "--fine", "--formant", *change, job.source, job.copy], check=True, capture_output=True
    )


def praat(job: Job) -> None:
    sound = parselmouth.Sound(str(job.source))
    if job.stretch == 1 or job.semitones != 0:
        manipulation = call(sound, "To Manipulation", STEP_SECONDS, PITCH_FLOOR_HZ, PITCH_CEILING_HZ)
        tier = call(manipulation, "Extract pitch tier")
        call(tier, "Multiply frequencies", sound.xmin, sound.xmax, 2 ** (job.semitones / 12))
        call([tier, manipulation], "Replace pitch tier")
        sound = call(manipulation, "Get resynthesis (overlap-add)")
    if job.stretch != 1:
        for factor in [job.stretch] if job.stretch <= MAX_LENGTHENING else [math.sqrt(job.stretch)] * 2:
            sound = call(sound, "Lengthen (overlap-add)", PITCH_FLOOR_HZ, PITCH_CEILING_HZ, factor)
    soundfile.write(job.copy, sound.values[0], round(sound.sampling_frequency), "FLOAT")


def score(job: Job) -> float:
    x, y = (Recording.read(path).at(FULL_BAND_HZ) for path in (job.source, job.copy))
    length = min(len(x), len(y))
    return float(zimtohrli.mos_from_signals(x[:length], y[:length]))


def pitch_error(job: Job) -> float:
    """The median distance in cents from the pitch that was asked for, where both sounds are voiced."""
    ratio = 2 ** (job.semitones / 12)
    floor_hz, ceiling_hz = PITCH_FLOOR_HZ * min(1, ratio), PITCH_CEILING_HZ * max(1, ratio)
    # The floor sets the window, which must span the same part of the melody in both.
    source = parselmouth.Sound(str(job.source)).to_pitch(2 * STEP_SECONDS, floor_hz, ceiling_hz)
    copy = parselmouth.Sound(str(job.copy)).to_pitch(2 * STEP_SECONDS * job.stretch, floor_hz / job.stretch, ceiling_hz)
    ratios = np.array([copy.get_value_at_time(job.stretch * t) / source.get_value_at_time(t) for t in source.xs()])
    if np.isnan(ratios).all():
        raise ValueError(f"{job.copy}: no pitch is left to measure")
    return float(np.nanmedian(np.abs(1200 * np.log2(ratios / ratio))))


TASKS = {"rubber-band": rubber_band, "praat": praat, "score": score, "pitch-error": pitch_error}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("sources", type=Path)
    parser.add_argument("copies", type=Path)
    parser.add_argument("--stretch", type=float, default=1)
    parser.add_argument("--pitch", type=float, default=0)
    options = parser.parse_args()
    paths = list_recordings(options.sources)
    jobs = [Job(path, options.copies / path.name, options.stretch, options.pitch) for path in paths]
    # Forked, since most tasks take less time than the imports do.
    with get_context("fork").Pool() as pool:
        print(json.dumps(pool.map(TASKS[options.task], jobs, chunksize=1)))


if __name__ == "__main__":
    main()
