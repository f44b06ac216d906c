"""Reads {"singers": [[path]], "clips": [path]} on stdin, and prints each clip's cosine similarity to each singer."""

import json
import sys

import numpy as np
import resemblyzer
import soundfile
import soxr
import torch
from numpy.typing import NDArray


def load(path: str) -> NDArray[np.float32]:
    """At the encoder's rate and level. Its own trimming of pauses is left out, as that is made for speech."""
    samples, rate_hz = soundfile.read(path, dtype="float32")
    resampled = soxr.resample(samples, rate_hz, resemblyzer.sampling_rate)
    return np.asarray(resemblyzer.normalize_volume(resampled, resemblyzer.hparams.audio_norm_target_dBFS), np.float32)


def main() -> None:
    request = json.load(sys.stdin)
    torch.set_num_threads(1)
    encoder = resemblyzer.VoiceEncoder("cpu", verbose=False)
    singers = np.array([encoder.embed_speaker([load(path) for path in paths]) for paths in request["singers"]])
    clips = np.array([encoder.embed_utterance(load(path)) for path in request["clips"]])
    json.dump((clips @ singers.T).tolist(), sys.stdout)


if __name__ == "__main__":
    main()
