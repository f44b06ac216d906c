"""4.1 The range decoder, and 4.2 Signed values."""

from collections.abc import Iterable, Sequence
from functools import cache

from .errors import require
from .model import TOTAL, ScaleModel
from .notation import clamp, floor_log2

START = (0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048, 4096)

Context = tuple[int, int]  # A value and a size.


@cache
def bucket(x: int) -> int:
    if x < 4:
        return x
    e = floor_log2(x)
    return min(19, 2 * e + x // 2 ** (e - 1) % 2)


class RangeDecoder:
    def __init__(self, data: bytes) -> None:
        self.rest = iter(data[4:])
        self.range = 2**32
        self.offset = int.from_bytes(data[:4].ljust(4, b"\0"), "big")

    def locate(self, total: int) -> tuple[int, int]:
        """The first half of `decode`: its unit and its point."""
        unit = self.range // total
        point = self.offset // unit
        require(point < total, "a packet's range code is not valid")
        return unit, point

    def narrow(self, unit: int, below: int, frequency: int) -> None:
        """The second half of `decode`, once the symbol is known."""
        self.offset -= unit * below
        self.range = unit * frequency
        while self.range < 2**24:
            self.range *= 256
            self.offset = 256 * self.offset + next(self.rest, 0)

    def symbol(self, F: Sequence[int]) -> int:
        unit, point = self.locate(TOTAL)
        s = below = 0
        while below + F[s] <= point:
            below += F[s]
            s += 1
        self.narrow(unit, below, F[s])
        return s

    def flag(self, y: int) -> bool:
        return self.symbol((TOTAL - y, y)) == 1

    def bits(self, n: int) -> int:
        unit, point = self.locate(1 << n)
        self.narrow(unit, point, 1)
        return point

    def signed(self, model: ScaleModel, contexts: Iterable[Context]) -> int:
        scale = run = 0
        for value, size in contexts:
            scale += model.terms[run + value]
            run += size
        c = self.symbol(model.frequencies[clamp(scale + 320, 0, 575) // 8])
        if c == 0:
            return 0
        r = self.bits(1 + floor_log2(START[c + 1] - START[c]))
        magnitude = START[c] + r // 2
        return -magnitude if r % 2 else magnitude
