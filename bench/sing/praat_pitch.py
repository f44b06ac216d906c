"""Prints, as JSON, Praat's pitch of each WAV file in a folder: the frames' times, and their Hz, or 0 where unvoiced."""

import argparse
import json
from pathlib import Path

import parselmouth

from metrics import PITCH_CEILING_HZ, PITCH_FLOOR_HZ, STEP_SECONDS
from recording import list_recordings


def track(path: Path) -> dict[str, list[float]]:
    pitch = parselmouth.Sound(str(path)).to_pitch(STEP_SECONDS, PITCH_FLOOR_HZ, PITCH_CEILING_HZ)
    return {"seconds": pitch.xs().round(4).tolist(), "hz": pitch.selected_array["frequency"].round(3).tolist()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    print(json.dumps([track(path) for path in list_recordings(parser.parse_args().folder)]))
