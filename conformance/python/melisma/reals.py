"""1 Notation: the real part, and a signal without ends. Chapters 2 to 4 do without it, and so without NumPy."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.int64]


def reals(values: ArrayLike) -> Reals:
    return np.asarray(values, dtype=np.float64)


def curve(X: Reals, Y: Reals, x: Reals) -> Reals:
    return reals(np.interp(x, X, Y))


def power(decibels: ArrayLike) -> Reals:
    return 10 ** (reals(decibels) / 10)


def amplitude(decibels: ArrayLike) -> Reals:
    return 10 ** (reals(decibels) / 20)


def dct(x: Reals, k: Integers) -> Reals:
    """DCT(x)[k] along x's last axis, for any whole k, by way of a Fourier transform of 2 N points."""
    N = x.shape[-1]
    spectrum = np.fft.fft(x * np.exp(-0.5j * np.pi * np.arange(N) / N), 2 * N)
    return reals(np.sqrt(2 / N) * (spectrum[..., k % (2 * N)] * np.exp(-0.5j * np.pi * (k + 0.5) / N)).real)


class Signal:
    """Samples by their number n, which are 0 until something is added. Only those still needed are stored."""

    def __init__(self) -> None:
        self.first = 0
        self.stored = np.zeros(0)

    def part(self, start: int, stop: int) -> Reals:
        """The samples start … stop − 1, as a view that is valid until the next call."""
        before = max(0, self.first - start)
        after = max(0, stop - self.first - len(self.stored))
        if before or after:
            self.stored = np.concatenate([np.zeros(before), self.stored, np.zeros(after)])
            self.first -= before
        return self.stored[start - self.first : stop - self.first]

    def add(self, start: int, values: Reals) -> None:
        self.part(start, start + len(values))[:] += values

    def forget_before(self, n: int) -> None:
        if n > self.first:
            self.stored = self.stored[n - self.first :]
            self.first = n
