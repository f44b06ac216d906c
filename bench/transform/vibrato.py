"""Measures vibrato in Praat's pitch, by a method that shares nothing with Melisma's.

Fits a line and a sinusoid to each half second of each WAV file in a folder. Prints, as JSON, a list for each file with
an entry for each window, which is null where the pitch breaks.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import numpy.typing as npt
import parselmouth

from recording import Recording, list_recordings

RATE_HZ = 16000
STEP_SECONDS = 0.01
# The floor gives a window of 40 ms. A longer one would flatten the vibrato.
FLOOR_HZ = 75
CEILING_HZ = 1400
WINDOW_STEPS = 50
HOP_STEPS = 10
# A larger step is Praat's, from one harmonic to another.
MAX_STEP_CENTS = 400

TIMES = (np.arange(WINDOW_STEPS) - (WINDOW_STEPS - 1) / 2) * STEP_SECONDS
LINE = np.column_stack([np.ones(WINDOW_STEPS), TIMES])
BASES = np.array(
    [
        np.column_stack([LINE, np.cos(2 * np.pi * hz * TIMES), np.sin(2 * np.pi * hz * TIMES)])
        for hz in np.linspace(4, 8, 41)
    ]
)
SOLVERS = np.linalg.pinv(BASES)


def fit(cents: npt.NDArray[np.float64]) -> dict[str, float] | None:
    if not (np.abs(np.diff(cents)) < MAX_STEP_CENTS).all():
        return None
    weights = SOLVERS @ cents
    errors = ((np.einsum("rtw,rw->rt", BASES, weights) - cents) ** 2).sum(axis=1)
    centre, slope, cosine, sine = weights[errors.argmin()]
    line_error = ((LINE @ np.linalg.lstsq(LINE, cents)[0] - cents) ** 2).sum()
    return {
        "centreCents": centre,
        "driftCents": slope * WINDOW_STEPS * STEP_SECONDS,
        "depthCents": np.hypot(cosine, sine),
        "explainedShare": 1 - errors.min() / line_error,
    }


def measure(path: Path) -> list[dict[str, float] | None]:
    sound = parselmouth.Sound(Recording.read(path).at(RATE_HZ), RATE_HZ)
    hz = sound.to_pitch(STEP_SECONDS, FLOOR_HZ, CEILING_HZ).selected_array["frequency"]
    cents = 1200 * np.log2(np.where(hz > 0, hz, np.nan))
    return [fit(cents[i : i + WINDOW_STEPS]) for i in range(0, len(cents) - WINDOW_STEPS + 1, HOP_STEPS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    print(json.dumps([measure(path) for path in list_recordings(parser.parse_args().folder)]))


if __name__ == "__main__":
    main()
