"""4.3 Periods and lengths."""

from math import exp2

UNVOICED = -1
MS = (5, 10, 15, 20, 25, 30, 40, 50, 60, 80)


def U(p: int) -> int:
    """The period, in 1/4096 of a sample."""
    return round(98_304 * exp2(p % 768 / 768)) << (p // 768)


def register(p: int) -> int:
    return 0 if p == UNVOICED else 1 + p // 384


def glides(q: int, p: int) -> bool:
    return q != UNVOICED and p != UNVOICED and abs(p - q) <= 256


def join(q: int, p: int) -> int:
    return 4 if glides(q, p) else (q != UNVOICED) + 2 * (p != UNVOICED)


def D(q: int, p: int) -> int:
    """Twice the mean U of a voiced frame."""
    return U(p) + U(q) if glides(q, p) else 2 * U(p)


def period_count(q: int, p: int, ticks: int) -> int:
    """The whole number of periods that comes nearest to this many ticks."""
    return 0 if p == UNVOICED else max(1, (1024 * ticks + D(q, p)) // (2 * D(q, p)))


def length_and_count(q: int, p: int, span: int) -> tuple[int, int]:
    ticks = 768 * MS[span]
    count = period_count(q, p, ticks)
    return ticks if p == UNVOICED else (count * D(q, p) + 256) // 512, count
