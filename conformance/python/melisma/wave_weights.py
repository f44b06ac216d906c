"""7 Wave weights: from blocks to corrections of the synthesis."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, sqrt

import numpy as np

from .blocks import PEAK, Block
from .noise import seed, signs_from, take
from .notation import TICKS_PER_SAMPLE, first_sample, power_of_two
from .reals import Reals, Signal, dct, power, reals
from .sounds import Sound, SoundFrame
from .synthesis import Synthesis, positions

TAPS = np.arange(-3, 5)
MATRIX_SIZES = (4, 6, 8)

# 7.1: a neighbour's frames, or none if it is missing.
Neighbour = Sequence[SoundFrame]


@dataclass(frozen=True)
class PlacedBlock:
    block: Block
    frames: Sequence[SoundFrame]
    start_sound: Sound  # 7.3
    before: Neighbour


def edge(d: Reals, O: float) -> Reals:
    """7.2"""
    if O == 0:
        return reals(d >= 0)
    s = ((d + O) / (2 * O)).clip(0, 1)
    return reals(np.sin(np.pi / 2 * (s - np.sin(2 * np.pi * s) / (4 * np.pi))))


def reach(t: Reals) -> tuple[int, int]:
    """The start and the stop of the samples that reading at these rising times takes."""
    return floor(t[0]) - 3, floor(t[-1]) + 5


def read(a: Reals, t: Reals) -> Reals:
    """7.2. `a` holds the samples of `reach(t)`."""
    i = np.floor(t).astype(int)[:, None] + TAPS
    d = i - t[:, None]
    tap = np.sinc(d) * (1 + np.cos(np.pi * d / 4)) / 2
    return reals(np.sum(a[i - i[0, 0]] * tap, axis=1) / np.sum(tap, axis=1))


class Axis:
    """7.2: the warped axis of a block and its neighbours."""

    def __init__(self, placed: PlacedBlock, after: Neighbour) -> None:
        T = placed.block.T
        self.M = M = power_of_two(max(16, first_sample(T)))
        self.scale = sqrt(T / (16 * M))
        self.frames = [*placed.before, *placed.frames, *after]

        edges, v = [0.0], 1.0
        for frame in self.frames:
            edges.append(edges[-1] + v * frame.length / (1 - frame.bend))
            v *= (1 + frame.bend) / (1 - frame.bend)
        own_start, own_end = edges[len(placed.before)], edges[len(placed.before) + len(placed.frames)]
        u = (reals(edges) - own_start) / (own_end - own_start) * M
        self.u0, self.e = u[:-1], np.diff(u)
        self.O_before = min(M, float(-u[0])) / 2
        self.O_after = min(M, float(u[-1] - M)) / 2

        # The whole m under the window, and the time of each m + ½.
        self.m = np.arange(floor(-self.O_before - 0.5) + 1, ceil(M + self.O_after - 0.5))
        self.t = self.time(reals(self.m + 0.5))

    def time(self, u: Reals) -> Reals:
        i = np.searchsorted(self.u0, u, side="right") - 1
        start, length, bend = reals([(frame.start, frame.length, frame.bend) for frame in self.frames])[i].T
        r = (u - self.u0[i]) / self.e[i]
        x = 2 * r / (1 - bend + np.sqrt((1 - bend) ** 2 + 4 * bend * r))
        return reals(start + x * length) / TICKS_PER_SAMPLE

    def sample_positions(self) -> Reals:
        """The u of every sample of the frames."""
        parts = []
        for frame, u0, e in zip(self.frames, self.u0, self.e, strict=True):
            x = positions(frame)
            parts.append(u0 + e * x * (1 + frame.bend * (x - 1)))
        return np.concatenate(parts)

    def window(self, u: Reals) -> Reals:
        return np.where(u < self.M / 2, edge(u, self.O_before), edge(self.M - u, self.O_after))

    def bins(self, synthesis: Synthesis) -> Reals:
        """Y"""
        M, m = self.M, self.m
        p = self.scale * self.window(reals(m + 0.5)) * read(synthesis.y(*reach(self.t)), self.t)
        b = p[(m >= 0) & (m < M)]
        b[-1 - m[m < 0]] += p[m < 0]
        b[2 * M - 1 - m[m >= M]] -= p[m >= M]
        return dct(b, np.arange(M))


def expected_powers(placed: PlacedBlock) -> tuple[Reals, Reals]:
    """7.3: `power` and `noisy`, for each band."""
    T, P = placed.block.T, placed.block.P
    start, end, kind = reals(placed.block.bands).T
    f = (start + end) * 192_000 / T
    sounds = [placed.start_sound, *(frame.sound for frame in placed.frames)]
    lengths = [0, *(frame.length for frame in placed.frames), 0]
    whole, noisy = np.zeros(len(f)), np.zeros(len(f))
    for i, sound in enumerate(sounds):
        share = 24_000 * (lengths[i] + lengths[i + 1]) / (2 * T)
        # curve(H, L, h) is level(h F).
        level = sound.level((start + end) / (4 * P) * sound.F if P > 0 and sound.voiced else f)
        whole += share * power(sound.G + level)
        noisy += share * power(sound.G + np.minimum(level, sound.noise(f)))
    factor = np.where(kind == PEAK, 2 * P / (end - start), 0.003 if P > 0 else 1)
    return noisy + (whole - noisy) * factor, noisy


def wave_matrix(wave_vectors: Sequence[int], window_shape: int, n: int) -> Reals:
    """7.4"""
    at = window_shape * sum(size**2 for size in MATRIX_SIZES) + sum(size**2 for size in MATRIX_SIZES if size < n)
    return reals(wave_vectors[at : at + n * n]).reshape(n, n) / 16_384


def change(wave_vectors: Sequence[int], placed: PlacedBlock, after: Neighbour, Y: Reals) -> Reals:
    """7.4: X"""
    block = placed.block

    def short(neighbour: Neighbour) -> bool:
        return 5 * sum(frame.length for frame in neighbour) < 4 * block.T

    window_shape = short(placed.before) + 2 * short(after)
    powers, noisy = expected_powers(placed)
    coded_peaks = {i for i, band in enumerate(block.bands) if band.kind == PEAK and block.R[band.start] > 0}
    signs = signs_from(seed(placed.frames[0].start // TICKS_PER_SAMPLE))
    X = np.zeros(len(Y))
    for i, (start, end, kind) in enumerate(block.bands):
        r, width = block.R[start], end - start
        if r > 0:
            values = reals(block.W[start:end]) * 2.5 * 2 ** (-0.75 * (r - 1)) * sqrt(powers[i])
            if kind == PEAK and width >= 4:
                n = max(size for size in MATRIX_SIZES if size <= width)
                middle = slice((width - n) // 2, (width + n) // 2)
                values[middle] = values[middle] @ wave_matrix(wave_vectors, window_shape, n)
            X[start:end] = values - Y[start:end]
        elif kind != PEAK and (i - 1 in coded_peaks or i + 1 in coded_peaks):
            X[start:end] = take(signs, width) * sqrt(noisy[i]) - Y[start:end]
    return X


def add_correction(correction: Signal, axis: Axis, X: Reals) -> None:
    """7.5. Samples beyond the window would get 0, and are left out."""
    u = axis.sample_positions()
    first, stop = np.searchsorted(u, [-axis.O_before, axis.M + axis.O_after])
    u = u[first:stop]
    values = axis.window(u) * read(dct(X, np.arange(*reach(u - 0.5))), u - 0.5) / axis.scale
    correction.add(first_sample(axis.frames[0].start) + int(first), values)
