"""4 Parsing: 4.8 Blocks and bands, and 4.9 Wave weights."""

from collections.abc import Sequence
from typing import NamedTuple

from .errors import require
from .model import Model
from .notation import clamp
from .range_decoder import Context, RangeDecoder, bucket

PLAIN, VALLEY, PEAK = 0, 1, 2


class Band(NamedTuple):
    start: int
    end: int
    kind: int


class Block:
    def __init__(self, lengths: Sequence[int], period_counts: Sequence[int]) -> None:
        self.frame_count = len(lengths)
        self.T = sum(lengths)
        self.P = sum(period_counts) if all(period_counts) else 0
        self.bins = self.T // 32
        self.bands = lay_out_bands(self.bins, self.P)
        self.resolutions: list[int] = []  # Of the lowest `count` bands.
        self.W = [0] * self.bins
        self.R = [0] * self.bins


def lay_out_bands(bins: int, P: int) -> list[Band]:
    """4.8"""
    bands: list[Band] = []
    at = 0

    def add(end: int, kind: int) -> None:
        nonlocal at
        bands.append(Band(at, end, kind))
        at = end

    def fill(to: int, kind: int) -> None:
        while at < to:
            w = 6 + at // 8
            add(to if to - at < w + w // 2 else at + w, kind)

    if P == 0:
        fill(bins, PLAIN)
        return bands
    h = 1
    while (2 * h + 1) * P <= bins:
        centre = 2 * h * P
        reach = 2 + centre // 32
        if reach + 1 >= P:
            reach = P
        fill(centre - reach, PLAIN if h == 1 else VALLEY)
        add(centre + reach, PEAK)
        h += 1
    return bands


def parse_blocks(model: Model, code: RangeDecoder, frames: Sequence[tuple[int, int]]) -> list[Block]:
    """4.8, for frames with these lengths and period counts."""
    lengths = [length for length, _ in frames]
    period_counts = [count for _, count in frames]
    blocks: list[Block] = []
    start = 0
    while start < len(frames):
        end = start + 1
        while end < len(frames) and sum(lengths[start : end + 1]) <= 76_800 and code.bits(1):
            end += 1
        block = Block(lengths[start:end], period_counts[start:end])
        read_weights(model, code, block, blocks[-1] if blocks else None)
        blocks.append(block)
        start = end
    return blocks


def read_weights(model: Model, code: RangeDecoder, block: Block, previous: Block | None) -> None:
    """4.9. `previous` is the block that a prime marks."""
    if previous is None:
        guess, context = 0, 4 + (block.P > 0)
    else:
        guess, context = min(len(block.bands), len(previous.resolutions)), 2 * (previous.P > 0) + (block.P > 0)
    count = guess + code.signed(model.band_count, [(context, 6)])
    require(0 <= count <= len(block.bands), "a block's count of bands is out of range")
    below = {PLAIN: 8, VALLEY: 8, PEAK: 8}
    for band in block.bands[:count]:
        before = 8
        if previous:
            j = place(block, (band.start + band.end) // 2, previous)
            before = min(7, previous.R[j]) if j < previous.bins else 0
        r = code.symbol(model.resolution_frequencies[81 * band.kind + 9 * before + below[band.kind]])
        below[band.kind] = min(7, r)
        block.resolutions.append(r)
        block.R[band.start : band.end] = [r] * (band.end - band.start)
        if r > 0:
            for k in range(band.start, band.end):
                block.W[k] = code.signed(model.wave_weight, weight_contexts(block, previous, band, k))


def place(block: Block, k: int, previous: Block) -> int:
    """Bin k's place in the block before."""
    if block.P > 0 and previous.P > 0:
        return (2 * k + 1) * previous.P // (2 * block.P)
    return (2 * k + 1) * previous.T // (2 * block.T)


def weight_contexts(block: Block, previous: Block | None, band: Band, k: int) -> list[Context]:
    start, _, kind = band
    T, P, W, r = block.T, block.P, block.W, block.R[k]
    o = 0 if P == 0 else k - 2 * P if k < 2 * P else (k + P) % (2 * P) - P
    distance = o if o >= 0 else -1 - o
    n = min(8, k - start)
    return [
        (12 * kind + r, 36),
        (160 * kind + 8 * bucket(distance) + min(7, bucket(k // 16 if kind == PEAK else P // 2)), 480),
        (20 * kind + bucket(6144 * k // T), 60),
        (12 * (20 if k == start else bucket(2 * abs(W[k - 1]) + abs(W[max(start, k - 2)]))) + r, 252),
        (12 * (20 if n < 3 else bucket(4 * sum(map(abs, W[k - n : k])) // n)) + r, 252),
        (around(block, k - 2 * P, r) if P > 0 and k >= 3 * P else 100, 105),
        (around(previous, place(block, k, previous), r) if previous else 100, 105),
        (20 * kind + bucket(T // 3072), 60),
    ]


def around(block: Block, j: int, r: int) -> int:
    W, R = block.W, block.R
    if j < 1 or j + 1 >= block.bins or R[j] == 0:
        return 100
    return 5 * bucket(abs(W[j - 1]) + 2 * abs(W[j]) + abs(W[j + 1])) + clamp(2 + r - R[j], 0, 4)
