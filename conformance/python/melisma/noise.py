"""6.5 The noise generator, and the blocks of 6.6 Noise."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .notation import TICKS_PER_SAMPLE
from .reals import Reals, Signal, amplitude, dct, reals
from .sounds import Sound, SoundFrame

MASK = 2**32 - 1


def seed(s: int) -> int:
    """6.5: the first r."""
    r = (s + 1) * 0x9E3779B1 & MASK
    r = (r ^ r >> 16) * 0x85EBCA6B & MASK
    return (r ^ r >> 13) | 1


def signs_from(r: int) -> Iterator[int]:
    """6.5: what each call of `sign` gives."""
    while True:
        r ^= r << 13 & MASK
        r ^= r >> 17
        r ^= r << 5 & MASK
        yield -1 if r >= 2**31 else 1


def take(signs: Iterator[int], count: int) -> Reals:
    return np.fromiter(islice(signs, count), np.float64, count)


class NoiseBand:
    """6.6: the bass or the treble."""

    def __init__(self, N: int, lowest_bin: int, highest_bin: int) -> None:
        self.N = N
        self.bins = range(lowest_bin, highest_bin + 1)
        self.f = (reals(self.bins) + 0.5) * 24_000 / N
        self.window = np.sin(np.pi * (np.arange(2 * N) + 0.5) / (2 * N))
        # `sign` only shifts and xors, so the signs from any r are the product of those from each of its bits alone.
        self.negative_from_bit = reals([take(signs_from(1 << bit), len(self.bins)) < 0 for bit in range(32)])
        self.next_block = -1
        self.signal = Signal()

    @property
    def ready(self) -> int:
        """No later block adds to the samples before this one."""
        return self.next_block * self.N

    def density(self, sound: Sound) -> Reals:
        return sound.G + np.minimum(sound.level(self.f), sound.noise(self.f))

    def add_frame(self, frame: SoundFrame, A_density: Reals, B_density: Reals) -> None:
        """Adds the blocks whose time lies in this frame. In the first frame A is B, which also serves for t ≤ 0."""
        blocks = range(self.next_block, (frame.end // TICKS_PER_SAMPLE - 256) // self.N + 1)
        if blocks:
            t = reals(blocks)[:, None] * self.N + 256
            x = (TICKS_PER_SAMPLE * t - frame.start) / frame.length
            self.add_blocks(blocks, (1 - x) * A_density + x * B_density)

    def finish(self, end_sample: int, density: Reals) -> None:
        """Adds the blocks that start within the last frame, but whose time lies after it."""
        if blocks := range(self.next_block, end_sample // self.N + 1):
            self.add_blocks(blocks, density)

    def add_blocks(self, blocks: range, d: Reals) -> None:
        N, bins = self.N, self.bins
        bits = np.array([seed(16 * i + bins.start) for i in blocks])[:, None] >> np.arange(32) & 1
        signs = 1 - 2 * ((bits @ self.negative_from_bit).astype(int) & 1)
        X = np.zeros((len(blocks), N))
        X[:, bins.start : bins.stop] = signs * np.sqrt(24_000) * amplitude(d)
        for i, samples in zip(blocks, self.window * dct(X, np.arange(2 * N) - N // 2), strict=True):
            self.signal.add(i * N, samples)
        self.next_block = blocks.stop
